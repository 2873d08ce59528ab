#!/usr/bin/env python3
"""Times `shiftwork compile` against Bison on one grammar file, for LALR and for IELR.

Each does its whole job: shiftwork writes packed tables, Bison a C parser. Runs are interleaved and the best counts.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measure(command: list[str], folder: Path) -> Cost:
    with tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=messages, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            messages.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{messages.read().decode(errors='replace')}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6)


def best(costs: list[Cost]) -> Cost:
    return Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def agreed_states(shiftwork: list[str], bison: list[str], folder: Path) -> int:
    """Untimed. Bison has one state more, for shifting the end marker."""
    analysis = subprocess.run([*shiftwork, "--json", "--max-conflicts", "0"], capture_output=True, check=True)
    ours = int(json.loads(analysis.stdout)["states"])
    measure([*bison, "--report=state", "--report-file=report"], folder)
    theirs = len(re.findall(rb"^State \d+$", (folder / "report").read_bytes(), re.MULTILINE)) - 1
    if ours != theirs:
        sys.exit(f"shiftwork has {ours} states, but Bison {theirs}")
    return ours


def compare(program: str, grammar: str, method: str, runs: int, folder: Path) -> str:
    shiftwork = [program, "compile", grammar, "--method", method, "-o", "tables.lrt"]
    bison = ["bison", "-Wnone", f"-Flr.type={method}", "-o", "parser.c", grammar]
    rounds = [(measure(shiftwork, folder), measure(bison, folder)) for _ in range(runs)]
    ours, theirs = best([pair[0] for pair in rounds]), best([pair[1] for pair in rounds])
    states = agreed_states([program, "analyze", grammar, "--method", method], bison, folder)
    return (
        f"{method}: {states} states; shiftwork {ours.seconds:.3f} s, {ours.megabytes:.0f} MB; "
        f"bison {theirs.seconds:.3f} s, {theirs.megabytes:.0f} MB; {theirs.seconds / ours.seconds:.1f}x as fast"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammar", type=Path, help="a Bison file")
    parser.add_argument("--shiftwork", type=Path, default=Path(__file__).parent.parent / "build/release/bin/shiftwork")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    for path in (arguments.grammar, arguments.shiftwork):
        if not path.is_file():
            parser.error(f"{path} is not a file")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    os.environ["LC_ALL"] = "C"
    program, grammar = str(arguments.shiftwork.resolve()), str(arguments.grammar.resolve())
    with tempfile.TemporaryDirectory() as folder:
        for method in ("lalr", "ielr"):
            print(compare(program, grammar, method, arguments.runs, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
