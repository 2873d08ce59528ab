"""Runs one contender, checks its count of records, and keeps its best time."""

import json
import shutil
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from .corpora import Corpus
from .programs import BenchError, Programs, run

SECONDS_BEFORE_GIVING_UP = 40


@dataclass(frozen=True)
class Contender:
    name: str
    work: str
    corpus: Corpus
    command: tuple[str, ...]
    # What it prints: shiftwork's stats, a count of records, its own time and perhaps a digest, or no count.
    prints: Literal["stats", "count", "seconds", "profile", "nothing"]
    threads: int = 1
    query: str = ""  # which digest of its output is compared with the others'; see bench/engines/digests.py


@dataclass
class Measurement:
    seconds: float
    peak_bytes: int
    output_bytes: int
    digest: str = ""
    stats: dict[str, Any] = field(default_factory=dict)
    runs: int = 1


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

    def written(self) -> list[Path]:
        return sorted(path for path in self.outputs.rglob("*") if path.is_file())


def check_count(corpus: Corpus, accepted: int, rejected: int = 0) -> None:
    """The count is checked against the number of records written to the corpus, so all contenders must agree."""
    rejects_fit = 0.08 < rejected / corpus.records < 0.12 if "damaged" in corpus.name else rejected == 0
    if accepted + rejected != corpus.records or not rejects_fit:
        raise BenchError(f"accepted {accepted} and rejected {rejected} of the {corpus.records} records")


class Measurements:
    def __init__(self, programs: Programs, scratch: Scratch) -> None:
        self._programs, self._scratch = programs, scratch
        self._best: dict[Contender, Measurement] = {}
        self.faults: dict[Contender, str] = {}

    def __getitem__(self, contender: Contender) -> Measurement:
        if contender in self.faults:
            raise BenchError(self.faults[contender])
        return self._best[contender]

    def runs(self, contender: Contender) -> int:
        return self._best[contender].runs if contender in self._best else 0

    def add(self, contender: Contender) -> None:
        """Runs it once more. Only the first run has its memory measured and its output read back."""
        old = self._best.get(contender)
        try:
            new = self._measure(contender, is_first=old is None)
        except (BenchError, OSError, ValueError) as fault:
            self.faults[contender] = f"{contender.name} on {contender.corpus.name}: {fault}"
            return
        if old is None:
            self._best[contender] = new
            return
        old.runs += 1
        if new.seconds < old.seconds:
            old.seconds, old.stats = new.seconds, new.stats

    def _measure(self, contender: Contender, is_first: bool) -> Measurement:
        scratch, command = self._scratch, contender.command
        scratch.clear()
        # A child of this process would start out with its peak memory. GNU time is small.
        if is_first:
            command = ("timeout", "--verbose", str(SECONDS_BEFORE_GIVING_UP),
                       "/usr/bin/time", "--quiet", "--format=%M", f"--output={scratch.peak}", *command)
        start = time.perf_counter()
        printed = run(command, statuses=(0, 1) if contender.prints == "stats" else (0,))
        seconds = time.perf_counter() - start
        written = scratch.written()
        peak = 1024 * int(scratch.peak.read_text()) if is_first else 0
        result = Measurement(seconds, peak, sum(file.stat().st_size for file in written))
        if contender.prints == "stats":
            result.stats = json.loads(scratch.stats.read_text())
            check_count(contender.corpus, result.stats["accepted"], result.stats["rejected"])
        elif contender.prints == "profile":
            check_count(contender.corpus, json.loads(printed)["sentences"])
        elif contender.prints == "count":
            check_count(contender.corpus, int(printed))
        elif contender.prints == "seconds":
            own_time, _, result.digest = printed.strip().partition("\n")
            result.seconds = float(own_time)
        if is_first and contender.query and not result.digest:
            result.digest = run(self._programs.engine("digest", contender.query, *map(str, written))).strip()
        return result
