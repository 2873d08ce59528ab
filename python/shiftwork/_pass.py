"""One pass over the inputs. The work is done by native threads; this waits for them and reports what they find."""

import json
import os
import select
import time
import weakref
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Callable, Iterator, Optional, Union

from . import _native
from ._errors import Error, RejectWarning, decoded, warn
from ._format import Format
from ._options import Options
from ._progress import Bar, Progress
from ._sources import Feeder, Inputs

TICK_SECONDS = 0.1
# Only a thread that waits for a silent pipe takes this long to stop. It is then left to end by itself.
STOP_SECONDS = 0.5

# What such threads, or those of the process that this one was forked from, may still use.
ABANDONED: list[object] = []


@dataclass(frozen=True)
class Request:
    inputs: Inputs
    format: Union[bytes, Format]
    options: Options
    progress: Union[bool, Callable[[Progress], object]]


@dataclass
class Outcome:
    rejects: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stats: Optional[dict[str, Any]] = None


class Bell:
    """The eventfd that the native threads ring."""

    def __init__(self) -> None:
        self.number = os.eventfd(0, os.EFD_CLOEXEC | os.EFD_NONBLOCK)
        self._poll = select.poll()
        self._poll.register(self.number, select.POLLIN)

    def wait(self) -> None:
        if self._poll.poll(1000 * TICK_SECONDS):
            os.eventfd_read(self.number)


def stop(run: _native.Run, feeder: Feeder, bell: Bell, inputs: Inputs, process: int) -> None:
    if process != os.getpid():
        ABANDONED.append((run, inputs))
        return
    run.cancel()
    feeder.stop()
    try:
        deadline = time.monotonic() + STOP_SECONDS
        while run.busy() and time.monotonic() < deadline:
            bell.wait()
    finally:
        if run.busy():
            ABANDONED.append(inputs)
        os.close(bell.number)


def decoded_reject(reject: dict[str, Any]) -> dict[str, Any]:
    texts = {key: decoded(reject[key]) for key in ("file", "message", "text")}
    return reject | texts | {"expected": [decoded(name) for name in reject["expected"]]}


class Pass:
    def __init__(self, request: Request) -> None:
        self.outcome = Outcome()
        self.process = os.getpid()
        self.started = False
        self.run = run = _native.new_run()
        request.options.apply(run)
        run.set_tables(request.format._tables) if isinstance(request.format, Format) else run.set_format(request.format)
        self._feeder, self._bell = Feeder(run), Bell()
        # This also runs at exit, before the inputs' bytes are freed.
        self._stop = weakref.finalize(self, stop, run, self._feeder, self._bell, request.inputs, self.process)
        request.inputs.apply(run, self._feeder)
        self._show = Bar() if request.progress is True else request.progress or None
        self._shown_at: Optional[float] = None
        self._progress = Progress(0, None, 0, 0)
        self._schema: Optional[_native.Schema] = None

    @property
    def is_fresh(self) -> bool:
        """Whether all its records are still to come."""
        return self._stop.alive and not self.started and self.process == os.getpid()

    def open(self) -> None:
        self._take(_native.Step.OPEN)

    def schema(self) -> _native.Schema:
        if self._schema is None:
            self._take(_native.Step.DESCRIBE)
            self._schema = self.run.schema()
        return self._schema

    def next_batch(self) -> Optional[_native.Batch]:
        if self.outcome.stats is not None:
            return None
        if not self._stop.alive or self.process != os.getpid():
            raise Error("this read was stopped, or belongs to another process")
        with self._stopping_at_a_fault():
            if not self.started:
                self.started = True
                self.run.start(_native.Step.READ, self._bell.number)
            while True:
                busy = self.run.busy()
                self._report()
                batch = self.run.take_batch()
                if batch is not None:
                    return batch
                if not busy:
                    self._raise_failure()
                    self._conclude()
                    return None
                self._bell.wait()

    def convert(self) -> dict[str, Any]:
        self._take(_native.Step.CONVERT)
        return self._conclude()

    def close(self) -> None:
        """Stops early. Records before this point may have been rejected, so that is still said."""
        if self._stop.alive:
            self._end()
            self._warn_of_rejects(" before the read was stopped")

    def _take(self, step: _native.Step) -> None:
        with self._stopping_at_a_fault():
            self.run.start(step, self._bell.number)
            while self.run.busy():
                self._bell.wait()
                self._report(shows_progress=step != _native.Step.OPEN)
            self._report(shows_progress=False)
            self._raise_failure()

    @contextmanager
    def _stopping_at_a_fault(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self._end()
            raise

    def _end(self) -> None:
        self._stop()
        if isinstance(self._show, Bar) and self._shown_at is not None:
            self._show.end()

    def _report(self, shows_progress: bool = True) -> None:
        warnings, notes, rejects, progress = self.run.take_news()
        self.outcome.rejects += map(decoded_reject, rejects)
        self.outcome.notes += map(decoded, notes)
        self._progress = Progress(*progress)
        for warning in warnings:
            warn(decoded(warning))
        if self._show and shows_progress and time.monotonic() >= (self._shown_at or 0) + TICK_SECONDS:
            self._shown_at = time.monotonic()
            self._show(self._progress)

    def _raise_failure(self) -> None:
        if self._feeder.failure:
            raise self._feeder.failure
        try:
            self.run.raise_failure()
        except Error as error:
            if "max_rejects" in str(error):
                raise Error(f"{error}; {self._first_reject()}") from None
            raise

    def _conclude(self) -> dict[str, Any]:
        with self._stopping_at_a_fault():
            if not self.run.finished():
                raise Error(f"stopped at reject {self._progress.rejected}, by max_rejects; {self._first_reject()}")
            stats: dict[str, Any] = json.loads(decoded(self.run.stats()))
            if self._show:
                self._shown_at = time.monotonic()
                self._show(self._progress._replace(accepted=stats["accepted"]))
        self._end()
        self.outcome.stats = stats
        self._warn_of_rejects()
        return stats

    def _first_reject(self) -> str:
        first = self.outcome.rejects[:1]
        return "".join("the first is {file}:{line}:{column}: {message}".format(**reject) for reject in first)

    def _warn_of_rejects(self, when: str = "") -> None:
        count, kept = self._progress.rejected, len(self.outcome.rejects)
        if count > 0:
            rest = f"; only {kept:,} are kept, but rejects=FILE writes them all" if kept < count else ""
            warn(f"{count:,} record{' was' if count == 1 else 's were'} rejected{when}; {self._first_reject()}{rest}",
                 RejectWarning)
