"""The kinds of row in the report. A row names the contenders it needs, and reads its result off their measurements."""

import json
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Sequence

from .contenders import Contenders
from .measure import Contender, Measurements
from .programs import run
from .results import Figure, Ratio, Side

Findings = Sequence[Ratio | Figure]


class Skipped(Exception):
    """The row does not apply here."""


@dataclass
class Plan:
    contenders: list[Contender]
    read: Callable[[Measurements], Findings]


# Making a plan makes the corpora that it needs.
Row = Callable[[Contenders, str], Plan]


def side(contender: Contender, measurements: Measurements) -> Side:
    best = measurements[contender]
    return Side(contender.name, contender.work, contender.corpus.size / best.seconds / 1e6, best.peak_bytes)


def ratio(title: str, target: float, pair: Callable[[Contenders], tuple[Contender, Contender]],
          peer_name: Optional[str] = None) -> Row:
    def plan(contenders: Contenders, name: str) -> Plan:
        ours, peer = pair(contenders)
        limit = contenders.read_limit(ours.corpus.name)

        def read(measurements: Measurements) -> Findings:
            our_side, peer_side = side(ours, measurements), side(peer, measurements)
            peer_side.name = peer_name or peer_side.name
            share = our_side.megabytes_per_second / side(limit, measurements).megabytes_per_second / ours.threads
            return [Ratio(name, title, target, ours.threads, our_side, peer_side, share)]

        # The limit runs first, which brings the corpus into the page cache.
        return Plan([limit, ours, peer], read)

    return plan


def serial_share(title: str, corpus: str, to: str) -> Row:
    def plan(contenders: Contenders, name: str) -> Plan:
        ours, alone = (contenders.shiftwork(corpus, to=to, threads=threads) for threads in (2, 1))

        def read(measurements: Measurements) -> Findings:
            shares = {"ordering": measurements[ours].serial_share}
            # Most file systems let one thread at a time write to a file. Parquet's write phase is mostly compression.
            if to == "jsonl":
                shares["ordering and writing"] = measurements[alone].write_share
            return [figure for part, share in shares.items() for figure in (
                Figure(name, f"{title}: share of {part}", 100 * share, "%"),
                Figure(name, f"{title}: {part} would bind at", 1 / max(share, 1e-6), " cores", least=32))]

        return Plan([ours, alone], read)

    return plan


def peak_memory(copies: int, piped: bool) -> Row:
    def plan(contenders: Contenders, name: str) -> Plan:
        ours = contenders.streamed_to_jsonl("access-log", copies, piped)
        source = "pipe" if piped else "file"
        title = f"peak memory, {ours.corpus.size / 1e6:,.0f} MB from a {source} to JSONL, 2 threads"
        return Plan([ours], lambda measured: [Figure(name, title, measured[ours].peak_bytes / 2**20, " MiB", most=64)])

    return plan


def parquet_size(contenders: Contenders, name: str) -> Plan:
    ours, peer = contenders.shiftwork("access-log", to="parquet", threads=2), contenders.duckdb_access_log("parquet")
    title = "size of the access log as Parquet, against DuckDB's with zstd"
    return Plan([ours, peer], lambda measured: [
        Figure(name, title, measured[ours].output_bytes / measured[peer].output_bytes, "x", most=1.25)])


def start_up(contenders: Contenders, name: str) -> Plan:
    one_line = contenders.scratch.folder / "one-line.log"
    with contenders.corpora.get("access-log").path.open("rb") as file:
        one_line.write_bytes(file.readline())

    def seconds(*command: str) -> float:
        start = time.perf_counter()
        subprocess.run([*command, one_line], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start

    def read(_: Measurements) -> Findings:
        shiftwork = contenders.programs.shiftwork
        times = [(seconds(shiftwork, "parse", "access-log"), seconds("/bin/cat")) for _ in range(200)]
        ours, cat = (min(pair[which] for pair in times) for which in (0, 1))
        title = f"start-up on a one-line access log, against cat ({1e3 * ours:.2f} ms and {1e3 * cat:.2f} ms)"
        return [Figure(name, title, ours / cat, "x", most=5)]

    return Plan([], read)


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
        title = f"smallest tables for {grammar.name}, against Bison's ({ours:,} and {bison:,} bytes)"
        findings = [Figure(name, title, ours / bison, "x", most=0.5)]
        return Plan([], lambda _: findings)

    return plan
