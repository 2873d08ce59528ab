"""A row's plan names the contenders that it needs, and reads its findings off their measurements."""

from dataclasses import dataclass, field
from typing import Callable, Sequence

from .contenders import Contenders
from .measure import Contender, Measurements
from .results import Figure, Ratio

Findings = Sequence[Ratio | Figure]


class Skipped(Exception):
    """The row does not apply here."""


@dataclass(eq=False)
class Plan:
    contenders: list[Contender]
    read: Callable[[Measurements], Findings]
    peers: list[Contender] = field(default_factory=list)  # those of the contenders of which only the fastest counts
    weight: float = 1  # its share of the time for further runs; 0 if one run says all
    remarks: list[str] = field(default_factory=list)  # faults that left it with a result


# Making a plan makes the corpora that it needs. The second argument is the row's name.
Row = Callable[[Contenders, str], Plan]
