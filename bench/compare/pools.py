"""The distinct records that a corpus is drawn from: those of a real file, or generated ones."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Callable, Optional

from . import samples
from .programs import ROOT, Programs, run

PATTERN_LAYOUT = "pattern:%{date} %{pid:int} [%{level}] %{message}"
CALCULATOR = str(ROOT / "corpora/expression/calculator.lr")
GENERATED_RECORDS = 30_000
GENERATED_BYTES = 2 << 20


def split_lines(text: bytes) -> list[bytes]:
    return [line + b"\n" for line in text.splitlines() if line.strip()]


def split_rows(text: bytes) -> list[bytes]:
    return [row + b"\n" for row in re.findall(rb'(?:[^"\r\n]|"[^"]*")+', text)]


def split_java_log(text: bytes) -> list[bytes]:
    return [record.rstrip() + b"\n" for record in re.split(rb"\n(?=\[?\d{4}-)", text)]


def split_queries(text: bytes) -> list[bytes]:
    return [line.rstrip(b"; \n") + b";\n" for line in split_lines(text)]


@dataclass(frozen=True)
class Kind:
    format: str
    sample: Optional[Callable[[Random], str]]  # None: `shiftwork generate` makes the records
    data_file: Optional[str] = None  # under --data
    split: Callable[[bytes], list[bytes]] = split_lines


KINDS = {
    "access-log": Kind("access-log", samples.access_log, "access/combined.log"),
    "jsonl": Kind("jsonl", samples.regular_json, "jsonl/nginx-status.jsonl"),
    "jsonl-irregular": Kind("jsonl", samples.irregular_json),
    "csv": Kind("csv", samples.regular_csv, "csv/comic-characters.csv", split_rows),
    "csv-irregular": Kind("csv", samples.irregular_csv),
    "syslog": Kind("syslog", samples.syslog, "syslog/secure-rhel7.log"),
    "logfmt": Kind("logfmt", samples.logfmt),
    "java-log": Kind("java-log", samples.java_log, "java/kafka-controller.log", split_java_log),
    "sql": Kind("sql", None, "sql/spider-dev.sql", split_queries),
    "expression": Kind("expression", None),
    "calculator": Kind(CALCULATOR, samples.calculator),
    "pattern": Kind(PATTERN_LAYOUT, samples.app_log),
}


@dataclass(frozen=True)
class Pool:
    records: list[bytes]
    header: bytes = b""


def make_pool(programs: Programs, kind: Kind, file: Optional[Path], seed: int) -> Pool:
    if file:
        records = kind.split(file.read_bytes())
    elif kind.sample:
        random = Random(seed)
        header = [samples.CSV_HEADER.encode()] if kind.format == "csv" else []
        records = header + [kind.sample(random).encode() for _ in range(GENERATED_RECORDS)]
    else:
        text = run([programs.shiftwork, "generate", kind.format, f"--bytes={GENERATED_BYTES}", f"--seed={seed}"])
        records = kind.split(text.encode())
    return Pool(records[1:], records[0]) if kind.format == "csv" else Pool(records)


def without_rejects(programs: Programs, kind: Kind, pool: Pool, scratch: Path) -> Pool:
    """Most peers stop at an error, so a corpus holds valid records only."""
    text, rejects = scratch / "pool", scratch / "pool-rejects"
    text.write_bytes(pool.header + b"".join(pool.records))
    run([programs.shiftwork, "parse", kind.format, str(text), "--to=none", f"--rejects={rejects}"], statuses=(0, 1))
    rejected = {json.loads(line)["record_offset"] for line in rejects.read_bytes().splitlines()}
    kept, offset = [], len(pool.header)
    for record in pool.records:
        if offset not in rejected:
            kept.append(record)
        offset += len(record)
    return Pool(kept, pool.header)
