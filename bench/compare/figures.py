"""Rows that give one figure: memory, sizes, serial shares and start-up."""

import json
import re
import subprocess
import time
from pathlib import Path
from typing import Callable, Iterable, Optional

from .contenders import Contenders
from .measure import Contender, Measurements
from .plans import Findings, Plan, Row, Skipped
from .programs import BenchError, run
from .results import Figure

DUCKDB_ZSTD_LEVEL = 3  # its default
# What counts as the same memory at ten times the input: a Parquet file's footer grows with it.
MOST_MEMORY_GROWTH = 1.15


def peak_memory(title: str, most: float, corpus: str, ours: Callable[[Contenders, str], Contender],
                also_large: bool = False, must_not_grow: bool = False) -> Row:
    def plan(contenders: Contenders, name: str) -> Plan:
        sized = [ours(contenders, each) for each in ([corpus, f"large-{corpus}"] if also_large else [corpus])]

        def read(measured: Measurements) -> Findings:
            peaks = [measured[each].peak_bytes / 2**20 for each in sized]
            figures = [Figure(name, f"Peak memory, {title}, {each.corpus.size / 1e6:,.0f} MB", peak, " MiB", most)
                       for each, peak in zip(sized, peaks)]
            if must_not_grow:
                figures.append(Figure(name, f"Peak memory, {title}, at ten times the input", peaks[1] / peaks[0], "x",
                                      MOST_MEMORY_GROWTH, on_page=False))
            return figures

        return Plan(sized, read, weight=0)

    return plan


def parquet_size(title: str, corpus: str, query: str, ours: Callable[[Contenders, str], Contender]) -> Row:
    def plan(contenders: Contenders, name: str) -> Plan:
        own = ours(contenders, corpus)
        peer = contenders.engine("duckdb", corpus, query, "parquet", DUCKDB_ZSTD_LEVEL)
        full_title = f"Size of {title} as Parquet, against DuckDB's with zstd"
        return Plan([own, peer], lambda measured: [
            Figure(name, full_title, measured[own].output_bytes / measured[peer].output_bytes, "x", 1.25)], weight=0)

    return plan


def serial_share(title: str, to: str) -> Row:
    """Most file systems let one thread at a time write to a file, so for one JSONL file that counts as serial."""

    def plan(contenders: Contenders, name: str) -> Plan:
        one_file = to == "jsonl"
        ours = contenders.shiftwork("access.log", to=to, threads=1 if one_file else 2)

        def read(measured: Measurements) -> Findings:
            stats = measured[ours].stats
            work = sum(stats["phases"].values()) - stats["phases"]["wait"]
            share = max((stats["phases"]["write"] if one_file else stats["serial_seconds"]) / work, 1e-6)
            return [Figure(name, f"Serial share, {title}, which binds at {1 / share:,.0f} cores", 100 * share, "%",
                           None if one_file else 100 / 32)]

        return Plan([ours], read)

    return plan


def inference_time(corpora: Iterable[str]) -> Row:
    def plan(contenders: Contenders, name: str) -> Plan:
        runs = [contenders.inferring(corpus) for corpus in corpora]
        return Plan(runs, lambda measured: [Figure(name, f"`shiftwork infer`, the slowest of {len(runs)} logs",
                                                   max(measured[each].seconds for each in runs), " s", 1)])

    return plan


def start_up(title: str, corpora: Iterable[str], runs: int) -> Row:
    def seconds(*command: str) -> float:
        start = time.perf_counter()
        status = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode
        if status != 0:
            raise BenchError(f"status {status}: {' '.join(command)}")
        return time.perf_counter() - start

    def plan(contenders: Contenders, name: str) -> Plan:
        one_record = contenders.scratch.folder / "one-record.log"

        def best_times(corpus: str) -> tuple[float, float]:
            contenders.corpora.write(corpus, 1, contenders.corpora.seed, one_record)
            parse = (contenders.programs.shiftwork, "parse", contenders.corpora.get(corpus).format)
            times = [(seconds(*parse, str(one_record)), seconds("/bin/cat", str(one_record))) for _ in range(runs)]
            return min(ours for ours, _ in times), min(cat for _, cat in times)

        def read(_: Measurements) -> Findings:
            times = [best_times(corpus) for corpus in corpora]
            ours, cat = max(ours for ours, _ in times), min(cat for _, cat in times)
            full_title = f"Start-up on one record, {title}, against `cat` ({1e3 * ours:.1f} and {1e3 * cat:.1f} ms)"
            return [Figure(name, full_title, ours / cat, "x", 5)]

        return Plan([], read, weight=0)

    return plan


def bison_table_bytes(grammar: Path, scratch: Path) -> int:
    """The arrays that Bison's parsing loop reads."""
    parser = scratch / "parser.c"
    run(["bison", "-o", str(parser), str(grammar)])
    names = "translate|pact|defact|pgoto|defgoto|table|check|r1|r2"
    arrays = re.findall(rf"const (?:yytype_u?int(\d+)|int) yy(?:{names})\[\] =\s*{{([^}}]*)}}", parser.read_text())
    return sum(int(bits or 32) // 8 * (cells.count(",") + 1) for bits, cells in arrays)


def table_size(grammar: Optional[Path]) -> Row:
    def plan(contenders: Contenders, name: str) -> Plan:
        if grammar is None:
            raise Skipped("name a large Bison grammar, such as PostgreSQL's, with --grammar")
        report = run([contenders.programs.shiftwork, "analyze", str(grammar), "--sizes", "--json"])
        ours = min(encoding["bytes"] for encoding in json.loads(report)["encodings"])
        bison = bison_table_bytes(grammar, contenders.scratch.folder)
        title = f"The smallest tables for {grammar.name}, against Bison's ({ours:,} and {bison:,} bytes)"
        findings = [Figure(name, title, ours / bison, "x", 0.5)]
        return Plan([], lambda _: findings, weight=0)

    return plan
