"""Compares shiftwork with its peers. The exit status is 1 if a contender fails or miscounts."""

import argparse
import fnmatch
import shutil
import sys
import tempfile
from pathlib import Path

from .chart import chart
from .contenders import Contenders
from .corpora import Corpora
from .machine import describe_machine
from .measure import Measurements, Scratch
from .pools import KINDS
from .programs import ROOT, BenchError, Programs
from .report import render
from .results import Figure, Ratio, Results
from .rows import Plan, Row, Skipped
from .targets import all_rows


def byte_count(text: str) -> int:
    return int(float(text.upper().replace("K", "e3").replace("M", "e6").replace("G", "e9")))


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("bench/run", description=__doc__, epilog="Rows: " + ", ".join(all_rows(None)))
    add = parser.add_argument
    add("--only", nargs="+", metavar="NAME", help="these rows; 'access' stands for all that start with 'access-'")
    add("--data", type=Path, metavar="DIR", help="real files to shuffle, any of: " + ", ".join(
        kind.data_file for kind in KINDS.values() if kind.data_file))
    add("--file", action="append", default=[], metavar="KIND=FILE", help="one real file, for: " + ", ".join(KINDS))
    add("--grammar", type=Path, metavar="FILE.y", help="a large Bison grammar, for the row table-size")
    add("--bytes", type=byte_count, default="200M", help="the size of each corpus (default 200M)")
    add("--seed", type=int, default=1)
    add("--rounds", type=int, default=5, help="runs per contender, fewer for slow ones (default 5)")
    add("--build", type=Path, default=ROOT / "build/bench", metavar="DIR", help="default build/bench")
    add("--no-build", action="store_true", help="install and build nothing")
    add("--cache", type=Path, default=ROOT / "build/corpora", metavar="DIR", help="default build/corpora")
    add("--prepare", action="store_true", help="build and make the corpora, but measure nothing")
    add("--json", type=Path, metavar="FILE", help="save the results")
    add("--load", type=Path, metavar="FILE", help="show saved results, and measure nothing")
    add("--markdown", action="store_true", help="print Markdown tables")
    add("--chart", type=Path, metavar="FILE.svg", help="draw the ratios")
    return parser.parse_args()


def chosen_rows(arguments: argparse.Namespace) -> dict[str, Row]:
    rows = all_rows(arguments.grammar)
    chosen = []
    for pattern in arguments.only or ["*"]:
        names = fnmatch.filter(rows, pattern) + fnmatch.filter(rows, pattern + "-*")
        if not names:
            raise BenchError(f"there is no row '{pattern}'; --help lists them")
        chosen += names
    return {name: row for name, row in rows.items() if name in chosen}


def real_files(arguments: argparse.Namespace) -> dict[str, Path]:
    files = {}
    if arguments.data:
        listed = {name: arguments.data / kind.data_file for name, kind in KINDS.items() if kind.data_file}
        files = {name: path for name, path in listed.items() if path.is_file()}
        if not files:
            raise BenchError(f"{arguments.data} holds none of the files that --help lists")
    for name, _, path in (typed.partition("=") for typed in arguments.file):
        if name not in KINDS or not Path(path).is_file():
            raise BenchError(f"--file takes a kind that --help lists and a file, not '{name}={path}'")
        files[name] = Path(path)
    return files


def make_plans(rows: dict[str, Row], contenders: Contenders, results: Results) -> dict[str, Plan]:
    plans = {}
    for name, row in rows.items():
        try:
            plans[name] = row(contenders, name)
        except Skipped as why:
            results.skipped[name] = str(why)
        except BenchError as fault:
            results.faults[name] = str(fault)
    for corpus in (contender.corpus for plan in plans.values() for contender in plan.contenders):
        results.corpora[corpus.name] = f"{corpus.size / 1e6:,.0f} MB, {corpus.records:,} records, {corpus.origin}"
    return plans


def carry_out(plans: dict[str, Plan], scratch: Scratch, rounds: int, results: Results) -> None:
    measurements = Measurements((each for plan in plans.values() for each in plan.contenders), scratch, rounds)
    for name, plan in plans.items():
        try:
            findings = plan.read(measurements)
            results.ratios += [finding for finding in findings if isinstance(finding, Ratio)]
            results.figures += [finding for finding in findings if isinstance(finding, Figure)]
        except BenchError as fault:
            results.faults[name] = str(fault)


def compare(arguments: argparse.Namespace) -> Results:
    rows, files = chosen_rows(arguments), real_files(arguments)
    programs = Programs(arguments.build.resolve())
    if not arguments.no_build:
        programs.build()
    # Outputs go to memory where they fit, so that the disk's write-back does not disturb the next contender.
    in_memory = Path("/dev/shm").is_dir() and shutil.disk_usage("/dev/shm").free > 5 * arguments.bytes
    results = Results(f"{describe_machine()}; {programs.build_type()} build; whole process, best of up to "
                      f"{arguments.rounds} interleaved runs; output files {'in memory' if in_memory else 'on disk'}. "
                      "The limit is `read` + `memchr` on one thread, times the threads.")
    with tempfile.TemporaryDirectory(dir="/dev/shm" if in_memory else None) as folder:
        scratch = Scratch(Path(folder))
        corpora = Corpora(programs, arguments.cache.resolve(), arguments.bytes, arguments.seed, files)
        plans = make_plans(rows, Contenders(programs, corpora, scratch), results)
        if not arguments.prepare:
            carry_out(plans, scratch, max(1, arguments.rounds), results)
    return results


def main() -> int:
    arguments = read_arguments()
    try:
        results = Results.load(arguments.load) if arguments.load else compare(arguments)
        print(render(results, arguments.markdown))
        if arguments.json:
            results.save(arguments.json)
        if arguments.chart:
            arguments.chart.write_text(chart(results.ratios))
    except (BenchError, OSError) as error:
        print(f"bench/run: {error}", file=sys.stderr)
        return 2
    return 1 if results.faults else 0


sys.exit(main())
