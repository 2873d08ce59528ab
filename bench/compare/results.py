"""What a run found, and the JSON file that keeps it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Optional


@dataclass
class Side:
    name: str
    work: str
    speed: float  # in MB/s
    runs: int


@dataclass
class Ratio:
    name: str
    section: str
    title: str
    target: Optional[float]
    threads: int
    ours: Side
    peers: list[Side]  # the fastest first
    peak_bytes: int
    phases: dict[str, float]
    fast_path_share: Optional[float]
    avx2_speed: Optional[float]
    baseline_speed: Optional[float]

    @property
    def value(self) -> float:
        return self.ours.speed / self.peers[0].speed

    @property
    def met(self) -> bool:
        return self.target is None or self.value >= self.target


@dataclass
class Figure:
    name: str
    title: str
    value: float
    unit: str
    most: Optional[float] = None
    least: Optional[float] = None
    on_page: bool = True  # or only in the list of targets

    @property
    def met(self) -> bool:
        return (self.most is None or self.value <= self.most) and (self.least is None or self.value >= self.least)


@dataclass
class Results:
    setting: str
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
            ratio.update(ours=Side(**ratio["ours"]), peers=[Side(**peer) for peer in ratio["peers"]])
        saved["ratios"] = [Ratio(**ratio) for ratio in saved["ratios"]]
        saved["figures"] = [Figure(**figure) for figure in saved["figures"]]
        return Results(**saved)
