"""How far a run is, and the bar that shows it."""

import sys
from typing import NamedTuple, Optional


class Progress(NamedTuple):
    """What a `progress` function is given. Bytes are those of the inputs as they are stored."""

    bytes_done: int
    bytes_total: Optional[int]  # None for a pipe or a file object
    accepted: int
    rejected: int


class Bar:
    """One line on standard error."""

    WIDTH = 20

    def __call__(self, progress: Progress) -> None:
        line = f"{progress.accepted:,} records, {progress.bytes_done / 1e6:,.1f} MB"
        if progress.bytes_total:
            share = min(progress.bytes_done / progress.bytes_total, 1)
            line = f"[{'#' * int(share * self.WIDTH):<{self.WIDTH}}] {share:4.0%}  {line}"
        print(f"\r{line:<70}", end="", file=sys.stderr, flush=True)

    def end(self) -> None:
        print(file=sys.stderr)
