"""What the figures were measured on."""

import os
import platform
import re
import subprocess
from pathlib import Path

from .programs import PYTHON

KERNEL_FLAGS = {"avx512": "avx512_vbmi2", "avx2": "avx2"}
WHEELS = "duckdb", "polars", "chdb", "pyarrow", "pandas"
VERSION_COMMANDS = {
    "Bison": "bison --version",
    "flex": "flex --version",
    "re2c": "re2c --version",
    "PCRE2": "pkg-config --modversion libpcre2-8",
    "simdjson": "dpkg-query -W -f '${Version}' libsimdjson-dev",
    "expat": "pkg-config --modversion expat",
    "igzip": "pkg-config --modversion libisal",
    **{name: f"'{PYTHON}' -c 'import importlib.metadata as m; print(m.version(\"{name}\"))'" for name in WHEELS},
}


def cpu_field(name: str) -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        key, _, value = line.partition(":")
        if key.strip() == name:
            return value.strip()
    return ""


def has_kernel(kernel: str) -> bool:
    return kernel not in KERNEL_FLAGS or KERNEL_FLAGS[kernel] in cpu_field("flags").split()


def describe_machine() -> str:
    widest = "AVX-512" if has_kernel("avx512") else "AVX2 but no AVX-512" if has_kernel("avx2") else "no AVX2"
    return f"{cpu_field('model name') or platform.machine()}, {len(os.sched_getaffinity(0))} cores, {widest}"


def peer_versions() -> str:
    def version(command: str) -> str:
        found = re.search(r"\d+(\.\d+)+", subprocess.run(command, shell=True, capture_output=True, text=True).stdout)
        return found[0] if found else "of unknown version"

    return ", ".join(f"{name} {version(command)}" for name, command in VERSION_COMMANDS.items())
