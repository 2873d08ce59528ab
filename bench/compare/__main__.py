"""Compares shiftwork with its peers. The exit status is 1 if a contender fails or gives another result."""

import argparse
import fnmatch
import math
import shutil
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from .contenders import Contenders
from .corpora import Corpora
from .machine import describe_machine, peer_versions
from .measure import Measurements, Scratch
from .plans import Plan, Row, Skipped
from .programs import ROOT, BenchError, Programs
from .report import figures_text, targets_text, write_page
from .results import Figure, Ratio, Results
from .schedule import bring_into_page_cache, run_plans
from .targets import all_rows


def byte_count(text: str) -> int:
    return int(float(text.upper().replace("K", "e3").replace("M", "e6").replace("G", "e9")))


def full_path(text: str) -> Path:
    return Path(text).resolve()


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("bench/run", description=__doc__, epilog="Rows: " + ", ".join(all_rows(None)))
    add = parser.add_argument
    add("--only", nargs="+", metavar="NAME", help="these rows; 'access' stands for all that start with 'access-'")
    add("--bytes", type=byte_count, default="200M", help="the size of each corpus (default 200M)")
    add("--seed", type=int, default=1)
    add("--rounds", type=int, default=5, help="runs per contender (default 5)")
    add("--minutes", type=float, default=math.inf, help="start no run after this long, so slow rows get fewer rounds")
    add("--baseline", type=full_path, metavar="PROGRAM", help="time this shiftwork too, on the rows that it can do")
    add("--grammar", type=Path, metavar="FILE.y", help="a large Bison grammar, for the row table-size")
    add("--build", type=full_path, default=ROOT / "build/bench", metavar="DIR", help="default build/bench")
    add("--peers", type=full_path, metavar="DIR", help="take the peers and the corpus generator from this other build")
    add("--no-build", action="store_true", help="install and build nothing")
    add("--cache", type=full_path, default=ROOT / "build/corpora", metavar="DIR",
        help="where the corpora are kept, 16 GB at the default size (default build/corpora)")
    add("--prepare", action="store_true", help="build, make and load the corpora, but measure nothing")
    add("--page", type=Path, metavar="FILE", help="write the figures into this page, as docs/performance.md")
    add("--targets", type=Path, metavar="FILE", help="write the list of targets met and missed there")
    add("--json", type=Path, metavar="FILE", help="save the results")
    add("--load", type=Path, metavar="FILE", help="report saved results, and measure nothing")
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


@contextmanager
def noting_faults(name: str, results: Results) -> Iterator[None]:
    """Whatever goes wrong with one row, the others go on."""
    try:
        yield
    except Skipped as why:
        results.skipped[name] = str(why)
    except (BenchError, OSError, LookupError, ValueError, ArithmeticError) as fault:
        results.faults[name] = str(fault) if isinstance(fault, BenchError) else repr(fault)


def carry_out(plans: dict[str, Plan], measured: Measurements, rounds: int, deadline: float, results: Results) -> None:
    reached = run_plans(plans, measured, rounds, deadline)
    for name, plan in plans.items():
        with noting_faults(name, results):
            if name not in reached:
                raise Skipped("the time was up")
            findings = plan.read(measured)
            results.ratios += [finding for finding in findings if isinstance(finding, Ratio)]
            results.figures += [finding for finding in findings if isinstance(finding, Figure)]
            if plan.remarks:
                results.faults[name] = "; ".join(plan.remarks)


def compare(arguments: argparse.Namespace) -> Results:
    rows = chosen_rows(arguments)
    programs = Programs(arguments.build, arguments.peers or arguments.build)
    if arguments.baseline and not arguments.baseline.is_file():
        raise BenchError(f"{arguments.baseline} is not a file")
    if not arguments.no_build:
        programs.build()
    deadline = time.monotonic() + 60 * arguments.minutes
    # Outputs go to memory where they fit, so that the disk's write-back does not disturb the next contender.
    in_memory = Path("/dev/shm").is_dir() and shutil.disk_usage("/dev/shm").free > 6 * arguments.bytes
    results = Results(f"Measured on {describe_machine()}, with a {programs.build_type()} build, on "
                      f"{arguments.bytes / 1e6:,g} MB, with output files {'in memory' if in_memory else 'on disk'}.\n"
                      f"The peers are {peer_versions()}.")
    with tempfile.TemporaryDirectory(dir="/dev/shm" if in_memory else None) as folder:
        scratch = Scratch(Path(folder))
        corpora = Corpora(programs, arguments.cache, arguments.bytes, arguments.seed)
        contenders = Contenders(programs, corpora, scratch, arguments.baseline)
        plans = {}
        for name, row in rows.items():
            with noting_faults(name, results):
                plans[name] = row(contenders, name)
        if arguments.prepare:
            for corpus in corpora.used.values():
                bring_into_page_cache(corpus)
        else:
            carry_out(plans, Measurements(programs, scratch), arguments.rounds, deadline, results)
    return results


def main() -> int:
    arguments = read_arguments()
    try:
        results = Results.load(arguments.load) if arguments.load else compare(arguments)
        if arguments.json:
            results.save(arguments.json)
        print(figures_text(results), targets_text(results), sep="\n\n")
        if arguments.targets:
            arguments.targets.write_text(targets_text(results) + "\n")
        if arguments.page and not arguments.prepare:
            write_page(arguments.page, results)
    except (BenchError, OSError) as error:
        print(f"bench/run: {error}", file=sys.stderr)
        return 2
    return 1 if results.faults else 0


sys.exit(main())
