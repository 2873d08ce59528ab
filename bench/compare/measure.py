"""Runs contenders in turn, and keeps the best time of each."""

import json
import shutil
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Literal

from .corpora import Corpus
from .programs import BenchError, run

# After its first few runs, a contender is not run again once it has taken this long.
FEWEST_RUNS, SECONDS_PER_CONTENDER = 3, 10.0


@dataclass(frozen=True)
class Contender:
    name: str
    work: str
    corpus: Corpus
    command: tuple[str, ...]
    # What it prints: shiftwork's stats, a count of records, a count and its own time, or no count.
    prints: Literal["stats", "count", "count and seconds", "profile", "nothing"]
    threads: int = 1


@dataclass
class Measurement:
    seconds: float
    peak_bytes: int
    output_bytes: int
    serial_share: float = 0  # of the work of all threads
    write_share: float = 0


class Scratch:
    """The folder that contenders write to."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.outputs = folder / "outputs"
        self.stats = folder / "stats.json"
        self.peak = folder / "peak"

    def clear(self) -> None:
        shutil.rmtree(self.outputs, ignore_errors=True)
        self.outputs.mkdir()
        self.stats.unlink(missing_ok=True)


def check_count(corpus: Corpus, accepted: int, rejected: int = 0) -> None:
    """The count is checked against the number of records written to the corpus, so all contenders must agree."""
    rejects_fit = 0.08 < rejected / corpus.records < 0.12 if corpus.name.endswith("-dirty") else rejected == 0
    if accepted + rejected != corpus.records or not rejects_fit:
        raise BenchError(f"accepted {accepted} and rejected {rejected} of the {corpus.records} records")


def measure(contender: Contender, scratch: Scratch, with_peak: bool) -> Measurement:
    scratch.clear()
    command = list(contender.command)
    # A child of this process would start out with its peak memory. GNU time is small, but takes time of its own.
    if with_peak:
        command = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={scratch.peak}", *command]
    start = time.perf_counter()
    printed = run(command, statuses=(0, 1) if contender.prints == "stats" else (0,))
    seconds = time.perf_counter() - start
    written = sum(file.stat().st_size for file in scratch.outputs.iterdir())
    result = Measurement(seconds, 1024 * int(scratch.peak.read_text()) if with_peak else 0, written)
    if contender.prints == "stats":
        stats = json.loads(scratch.stats.read_text())
        check_count(contender.corpus, stats["accepted"], stats["rejected"])
        phases = stats["phases"]
        work = sum(phases.values()) - phases["wait"]
        result.serial_share, result.write_share = stats["serial_seconds"] / work, phases["write"] / work
    elif contender.prints == "profile":
        check_count(contender.corpus, json.loads(printed)["sentences"])
    elif contender.prints != "nothing":
        check_count(contender.corpus, int(printed.split()[0]))
    if contender.prints == "count and seconds":
        result.seconds = float(printed.split()[1])
    return result


class Measurements:
    def __init__(self, contenders: Iterable[Contender], scratch: Scratch, rounds: int) -> None:
        self._best: dict[Contender, Measurement] = {}
        self._faults: dict[Contender, BenchError] = {}
        spent = {contender: 0.0 for contender in sorted(contenders, key=lambda contender: contender.corpus.name)}
        for number in range(1, rounds + 1):
            due = [each for each in spent
                   if (number <= FEWEST_RUNS or spent[each] < SECONDS_PER_CONTENDER) and each not in self._faults]
            print(f"round {number} of {rounds}: {len(due)} contenders", file=sys.stderr)
            for contender in due:
                try:
                    spent[contender] += self._add(contender, measure(contender, scratch, with_peak=number == 1))
                except BenchError as fault:
                    self._faults[contender] = BenchError(f"{contender.name} on {contender.corpus.name}: {fault}")

    def _add(self, contender: Contender, new: Measurement) -> float:
        """Keeps the shortest time and the highest peak."""
        old = self._best.get(contender, new)
        self._best[contender] = min(old, new, key=lambda measurement: measurement.seconds)
        self._best[contender].peak_bytes = max(old.peak_bytes, new.peak_bytes)
        return new.seconds

    def __getitem__(self, contender: Contender) -> Measurement:
        if contender in self._faults:
            raise self._faults[contender]
        return self._best[contender]
