"""Rows that set shiftwork's speed against the fastest of some peers."""

from typing import Callable, Optional, Sequence

from .contenders import Contenders
from .machine import has_kernel
from .measure import Contender, Measurements
from .plans import Findings, Plan, Row
from .programs import BenchError
from .results import Figure, Ratio, Side

# The sections of the page, in order.
JOBS, PYTHON, CHECKING, LOGS, GRAMMARS, THREADS = SECTIONS = (
    "Whole jobs", "Into a Python table", "Checking", "Log formats", "Example grammars", "Two threads")
WEIGHTS = {JOBS: 8, PYTHON: 4, CHECKING: 3}
LEAST_FAST_PATH_PERCENT = 99


def speed(contender: Contender, measured: Measurements) -> float:
    return contender.corpus.size / measured[contender].seconds / 1e6


def side(contender: Contender, measured: Measurements, name: str = "") -> Side:
    return Side(name or contender.name, contender.work, speed(contender, measured), measured[contender].runs)


def disagreement(ours: Contender, peer: Contender, measured: Measurements) -> Optional[str]:
    if peer in measured.faults:
        return measured.faults[peer]
    own, other = measured[ours].digest, measured[peer].digest
    return None if own == other else f"the count and hash of {peer.name}'s result are {other}, and shiftwork's {own}"


def ratio(section: str, title: str, target: Optional[float], field: Callable[[Contenders], Sequence[Contender]],
          peer_name: str = "", judges_fast_path: bool = False) -> Row:
    """`field` gives shiftwork's contender, then its peers. `peer_name` is for a peer that is shiftwork too."""

    def make(contenders: Contenders, name: str) -> Plan:
        ours, *peers = field(contenders)
        avx2 = contenders.with_avx2(ours) if has_kernel("avx512") and not peer_name else None
        # These rows are slow, and their peer is already shiftwork at its slowest or its fastest.
        baseline = contenders.with_baseline(ours) if section != GRAMMARS else None

        def read(measured: Measurements) -> Findings:
            best = measured[ours]
            faults = {peer: disagreement(ours, peer, measured) for peer in peers}
            remarks = [fault for fault in faults.values() if fault]
            if len(remarks) == len(peers):
                raise BenchError("; ".join(remarks))
            plan.remarks += remarks
            sides = [side(peer, measured, peer_name) for peer in peers if not faults[peer]]
            share = best.stats["fast_path_records"] / best.stats["accepted"] if best.stats else None
            findings: list[Ratio | Figure] = [Ratio(
                name, section, title, target, ours.threads, side(ours, measured),
                sorted(sides, key=lambda peer: -peer.speed), best.peak_bytes, best.stats.get("phases", {}), share,
                speed(avx2, measured) if avx2 else None,
                speed(baseline, measured) if baseline and baseline not in measured.faults else None)]
            if judges_fast_path and share is not None:
                findings.append(Figure(name, f"{title}: records on the fast path", 100 * share, "%",
                                       least=LEAST_FAST_PATH_PERCENT, on_page=False))
            return findings

        plan = Plan([ours, *filter(None, (avx2, baseline)), *peers], read, peers, WEIGHTS.get(section, 1))
        return plan

    return make
