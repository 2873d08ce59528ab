"""Decides which row runs next.

Every row first runs once. Then rows repeat, each with its contenders in turn, until all have had their rounds or the
time is up. The row that has had the least time for its weight goes next, so quick rows get more runs than slow ones.
"""

import sys
import time

from .corpora import Corpus, files_of
from .measure import Contender, Measurements
from .plans import Plan

# A peer that takes this many times as long as another will not become the fastest by running again.
HOPELESS = 1.4


def bring_into_page_cache(corpus: Corpus) -> None:
    buffer = bytearray(1 << 20)
    for path in files_of(corpus.path):
        with path.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass


def still_competing(plan: Plan, measured: Measurements) -> list[Contender]:
    working = [each for each in plan.contenders if each not in measured.faults]
    times = {peer: measured[peer].seconds for peer in plan.peers if peer in working and measured.runs(peer) > 0}
    return [each for each in working if each not in times or times[each] <= HOPELESS * min(times.values())]


def due_in_round(plan: Plan, measured: Measurements, number: int) -> list[Contender]:
    """Contenders that another row has run as often are left out. Without the first, the others are of no use."""
    if plan.contenders and plan.contenders[0] in measured.faults:
        return []
    return [each for each in still_competing(plan, measured) if measured.runs(each) < number]


def run_round(plan: Plan, measured: Measurements, number: int) -> None:
    due = due_in_round(plan, measured, number)
    for corpus in {each.corpus for each in due}:
        bring_into_page_cache(corpus)
    for contender in due:
        if plan.contenders[0] not in measured.faults:
            measured.add(contender)


def run_plans(plans: dict[str, Plan], measured: Measurements, rounds: int, deadline: float) -> list[str]:
    """Returns the names of the rows that had their turn. `deadline` is by time.monotonic()."""
    done: dict[str, int] = {}
    repeat_seconds = dict.fromkeys(plans, 0.0)

    def take_turn(name: str) -> float:
        done[name] = done.get(name, 0) + 1
        start = time.monotonic()
        run_round(plans[name], measured, done[name])
        seconds = time.monotonic() - start
        print(f"{name}, round {done[name]}: {seconds:.1f} s", file=sys.stderr)
        return seconds

    def next_seconds(name: str) -> float:
        return sum(measured[each].seconds for each in due_in_round(plans[name], measured, done[name] + 1))

    for name in plans:
        if time.monotonic() < deadline:
            take_turn(name)
    while due := [name for name in done if done[name] < rounds and plans[name].weight > 0
                  and time.monotonic() + next_seconds(name) < deadline]:
        name = min(due, key=lambda name: (repeat_seconds[name] + next_seconds(name) / 2) / plans[name].weight)
        repeat_seconds[name] += take_turn(name)
    return list(done)
