"""What a run found, and the JSON file that keeps it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Optional


@dataclass
class Side:
    name: str
    work: str
    megabytes_per_second: float
    peak_bytes: int


@dataclass
class Ratio:
    name: str
    title: str
    target: float
    threads: int
    ours: Side
    peer: Side
    share_of_limit: float  # of what `read` + `memchr` reach on one thread, times the threads

    @property
    def value(self) -> float:
        return self.ours.megabytes_per_second / self.peer.megabytes_per_second

    @property
    def met(self) -> bool:
        return self.value >= self.target


@dataclass
class Figure:
    name: str
    title: str
    value: float
    unit: str
    most: Optional[float] = None
    least: Optional[float] = None

    @property
    def met(self) -> bool:
        return (self.most is None or self.value <= self.most) and (self.least is None or self.value >= self.least)


@dataclass
class Results:
    setting: str
    corpora: dict[str, str] = field(default_factory=dict)
    ratios: list[Ratio] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), indent=1) + "\n")

    @staticmethod
    def load(path: Path) -> "Results":
        saved = json.loads(path.read_text())
        for ratio in saved["ratios"]:
            ratio.update(ours=Side(**ratio["ours"]), peer=Side(**ratio["peer"]))
        saved["ratios"] = [Ratio(**ratio) for ratio in saved["ratios"]]
        saved["figures"] = [Figure(**figure) for figure in saved["figures"]]
        return Results(**saved)
