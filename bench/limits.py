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
from typing import Callable

MEMORY_CAP = 6 << 30  # of address space
CPU_SECONDS_CAP = 10
# Ten times the input may cost this many times as much: caches make a linear cost grow a little faster.
STEEPEST_GROWTH = 25
# Shorter times are mostly start-up and noise.
SHORTEST_JUDGED_SECONDS = 0.02

# Pieces of text, each with how often it is repeated.
Text = list[tuple[str, int]]


@dataclass(frozen=True)
class Case:
    name: str
    count: int  # what `text` and `grammar` are given at the usual size
    grammar: str | Callable[[int], str]  # a built-in format, or the text of a grammar
    text: Callable[[int], Text]
    status: int = 0
    message: str = ""  # a regex that the messages of the larger run must match
    options: tuple[str, ...] = ("--to", "none")
    piped: bool = False


@dataclass(frozen=True)
class Cost:
    size: int  # of the grammar and the input
    seconds: float
    peak: int
    status: int
    messages: str


def keywords(count: int) -> str:
    return "%skip / +/\n%%\ns : " + "\n  | ".join(f'"k{number}" "v{number}"' for number in range(count)) + " ;\n"


def chain(count: int) -> str:
    return "%%\n" + "".join(f"r{number} : 'a' r{number + 1} | 'b' ;\n" for number in range(count)) + f"r{count} : 'b' ;"


BACKING_UP = "%token A /a/\n%token B /a+b/\n%% s : (A | B)+ ;"
COMMENTED = "%records ending ';'\n%skip /\\s+|<[^>]*>/\n%token W /[a-z]+/\n%% s : (W | '<')+ ;"
SUMMED_LIST = """%token N /[0-9]+/ as int
%%
list : N { $$.sum = $1.value; } | N ',' list { $$.sum = $1.value + $3.sum; } ;"""
OBJECT = '{"id":12345,"name":"a short text","tags":["x","y"],"ok":true}'
ELEMENT = '<item id="12345"><name>a short text</name><ok/></item>\n'
# Seen from inside, the quoted cell reads as rows, and what lies between two such cells as a quoted one.
MISLEADING_ROW = '1,"\n' + "2,3\n" * 5000 + '4,"\n'
JSONL = ("--to", "jsonl")
OVERSIZE = "longer than --max-record-size"


def json_line(count: int) -> Text:
    return [("[", 1), (OBJECT + ",", count), ("0]\n", 1)]


def xml_file(count: int) -> Text:
    return [("<all>\n", 1), (ELEMENT, count), ("</all>\n", 1)]


def long_cell(count: int) -> Text:
    return [("a,b\n1,", 1), ("x", count), ("\n", 1)]


CASES = [
    Case("no newline, file", 10**8, "logfmt", lambda n: [("x", n)], 1, OVERSIZE),
    Case("no newline, pipe", 10**8, "logfmt", lambda n: [("x", n)], 1, OVERSIZE, piped=True),
    Case("open brackets", 10**6, "jsonl", lambda n: [("[", 2 * n), ("\n", 1)], 1, "--max-depth"),
    Case("nested brackets, JSONL", 10**5, "expression", lambda n: [("(", n), ("1", 1), (")", n)], options=JSONL),
    Case("every record rejected", 10**5, "access-log", lambda n: [("this is no access log\n", n)], 1),
    Case("backing up, one line", 10**6, lambda _: BACKING_UP, lambda n: [("a", n)]),
    Case("backing up, many lines", 10**3, lambda _: BACKING_UP, lambda n: [("a" * 999 + "\n", n)]),
    Case("backing up in every statement", 10**5, lambda _: COMMENTED, lambda n: [("a < b;\n", n)]),
    Case("SQL, every comment unclosed", 5 * 10**4, "sql", lambda n: [("select a /* b from c;\n", n)], 1),
    Case("CSV, every block guess wrong", 500, "csv", lambda n: [("a,b\n", 1), (MISLEADING_ROW, n)]),
    Case("CSV, one unclosed quote", 10**6, "csv", lambda n: [('a,b\n1,"2\n', 1), ("12345,abcd\n", n)], 1, "quote"),
    Case("CSV, a quote opened in every row", 10**5, "csv", lambda n: [("a,b\n", 1), ('1",2,"3\n', n)], 1),
    Case("CSV, many columns", 10**4, "csv", lambda n: [("a,", n), ("b\n", 1), ("1," * n + "2\n", 10)], options=JSONL),
    Case("grammar, many rules", 3000, chain, lambda _: [("ab\n", 1)]),
    Case("grammar, too many states", 2000, chain, lambda _: [], 2, "--max-states", ("--max-states", "5000")),
    Case("grammar, too large", 35_000, chain, lambda _: [], 2, "8 MiB"),
    Case("grammar, many keywords", 500, keywords, lambda _: [("k1 v1\n", 1)]),
    Case("exploding regex", 20, lambda n: f"%token T /[ab]*a[ab]{{{n}}}/\n%% s : T ;", lambda _: [], 2, "too large"),
    Case("right-recursive list with attributes", 10**5, lambda _: SUMMED_LIST, lambda n: [("1,", n), ("1\n", 1)]),
    Case("huge JSON array, JSONL", 3 * 10**5, "json", json_line, options=JSONL),
    Case("one long token", 6 * 10**6, "csv", long_cell),
    Case("one long token, JSONL", 6 * 10**6, "csv", long_cell, options=JSONL),
    Case("one JSON line", 10**5, "jsonl", json_line),
    Case("one JSON line, JSONL", 10**5, "jsonl", json_line, options=JSONL),
    Case("one XML file", 5 * 10**4, "xml", xml_file),
    Case("one XML file, JSONL", 5 * 10**4, "xml", xml_file, options=JSONL),
]


def write_text(path: Path, text: Text) -> int:
    with path.open("wb") as file:
        for piece, count in text:
            at_once = max(1, (1 << 20) // len(piece))
            for done in range(0, count, at_once):
                file.write(piece.encode() * min(at_once, count - done))
        return file.tell()


def measure(program: Path, case: Case, count: int, folder: Path) -> Cost:
    source, grammar, peak, messages = (folder / name for name in ("input", "grammar.lr", "peak", "messages"))
    size = write_text(source, case.text(count))
    if not isinstance(case.grammar, str):
        size += grammar.write_text(case.grammar(count))
    # A child of this process would start out with its peak memory; GNU time is small.
    command = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={peak}"]
    command += ["prlimit", f"--as={MEMORY_CAP}", f"--cpu={CPU_SECONDS_CAP}", str(program), "parse", "-j2"]
    command += [case.grammar if isinstance(case.grammar, str) else str(grammar), *case.options]
    command += [] if case.piped else [str(source)]
    feeder = ["cat", str(source) if case.piped else os.devnull]
    with subprocess.Popen(feeder, stdout=subprocess.PIPE) as feed, messages.open("wb") as errors:
        process = subprocess.Popen(command, stdin=feed.stdout, stdout=subprocess.DEVNULL, stderr=errors)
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
    with tempfile.TemporaryDirectory() as folder:
        for case in cases:
            program = arguments.shiftwork.resolve()
            small, large = (measure(program, case, case.count * scale, Path(folder)) for scale in (1, 10))
            print(table_row(case, small, large), flush=True)
            failures += [f"{case.name}: {fault}" for fault in faults(case, small, large)]
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
