"""What the figures were measured on."""

import os
import platform
from pathlib import Path


def cpu_field(name: str) -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        key, _, value = line.partition(":")
        if key.strip() == name:
            return value.strip()
    return ""


def describe_machine() -> str:
    return f"{cpu_field('model name') or platform.machine()}, {len(os.sched_getaffinity(0))} cores"
