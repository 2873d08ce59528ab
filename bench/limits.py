#!/usr/bin/env python3
"""Runs shiftwork on awkward input at one size and at ten times that, under a memory and a time cap.

Prints a Markdown table of CPU time (user + system, on two threads), peak memory, and how both grew. Fails if a run
passes a cap, ends otherwise than it should, or grows much faster than its input.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from limit_cases import CASES, Case, Text

MEMORY_CAP = 6 << 30  # of address space
CPU_SECONDS_CAP = 10
# Ten times the input may cost this many times as much: caches make a linear cost grow a little faster.
STEEPEST_GROWTH = 25
# Where memory must not grow with the input, buffers may still be filling at the smaller size.
FLAT_GROWTH = 2
# Shorter times are mostly start-up and noise.
SHORTEST_JUDGED_SECONDS = 0.02


@dataclass(frozen=True)
class Cost:
    size: int  # of the grammar and the input
    seconds: float
    peak: int
    status: int
    messages: str


def write_text(path: Path, text: Text) -> int:
    with path.open("wb") as file:
        for piece, count in text:
            at_once = max(1, (1 << 20) // len(piece))
            for done in range(0, count, at_once):
                file.write(piece.encode() * min(at_once, count - done))
        return file.tell()


def measure(program: Path, case: Case, count: int, folder: Path) -> Cost:
    source, grammar, peak, messages = (folder / name for name in ("input", "grammar.lr", "peak", "messages"))
    if case.scanner:
        grammar = grammar.with_suffix(".y")
        (folder / "scanner.l").write_text(case.scanner)
    size = write_text(source, case.text(count))
    if not isinstance(case.grammar, str):
        size += grammar.write_text(case.grammar(count))
    # A child of this process would start out with its peak memory; GNU time is small.
    command = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={peak}"]
    command += ["prlimit", f"--as={MEMORY_CAP}", f"--cpu={CPU_SECONDS_CAP}", str(program), "parse", "-j2"]
    command += [case.grammar if isinstance(case.grammar, str) else str(grammar), *case.options]
    command += ["--lexer=scanner.l"] if case.scanner else []
    command += [] if case.piped else [str(source)]
    feeder = ["cat", str(source) if case.piped else os.devnull]
    with subprocess.Popen(feeder, stdout=subprocess.PIPE) as feed, messages.open("wb") as errors:
        process = subprocess.Popen(command, stdin=feed.stdout, stdout=subprocess.DEVNULL, stderr=errors, cwd=folder)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = usage.ru_utime + usage.ru_stime
    return Cost(size, seconds, 1024 * int(peak.read_text()), process.returncode, messages.read_text(errors="replace"))


def faults(case: Case, small: Cost, large: Cost) -> list[str]:
    found = [f"status {cost.status}: {cost.messages[:300]}" for cost in (small, large) if cost.status != case.status]
    if not re.search(case.message, large.messages):
        found.append(f"no message matches '{case.message}': {large.messages[:300]}")
    if large.seconds > STEEPEST_GROWTH * max(small.seconds, SHORTEST_JUDGED_SECONDS):
        found.append("time is not linear")
    if large.peak > STEEPEST_GROWTH * small.peak:
        found.append("memory is not linear")
    if case.flat_memory and large.peak > FLAT_GROWTH * small.peak:
        found.append("memory grows with the input")
    return found


def table_row(case: Case, small: Cost, large: Cost) -> str:
    cells = [
        case.name,
        ("accepted", "rejects", "refused")[large.status] if large.status <= 2 else "killed",
        f"{large.size / 1e6:.1f}",
        f"{small.seconds:.2f} → {large.seconds:.2f}",
        f"{large.seconds / small.seconds:.1f}",
        f"{small.peak / 1e6:.0f} → {large.peak / 1e6:.0f}",
        f"{large.peak / small.peak:.1f}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a regex that chooses cases by name")
    parser.add_argument("--shiftwork", type=Path, default=Path(__file__).parent.parent / "build/release/bin/shiftwork")
    arguments = parser.parse_args()
    cases = [case for case in CASES if re.search(arguments.only, case.name)]
    if not cases:
        parser.error(f"no case matches {arguments.only}")
    if not arguments.shiftwork.is_file():
        parser.error(f"{arguments.shiftwork} is not a file")
    print("| case | outcome | larger input, MB | CPU seconds | ratio | peak MB | ratio |")
    print("|---|---|--:|--:|--:|--:|--:|")
    failures = []
    for case in cases:
        costs = []
        for scale in (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                costs.append(measure(arguments.shiftwork.resolve(), case, case.count * scale, Path(folder)))
        print(table_row(case, *costs), flush=True)
        failures += [f"{case.name}: {fault}" for fault in faults(case, *costs)]
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
