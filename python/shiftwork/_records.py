"""`read`, `convert`, and the lazy records that `read` returns."""

import os
import threading
from typing import Any, Callable, Iterable, Iterator, Mapping, Optional, Union

from . import _native
from ._errors import Error
from ._format import Format
from ._options import Options
from ._pass import Outcome, Pass, Request
from ._progress import Progress
from ._schema import Schema
from ._sources import Inputs, Source

Path = Union[str, "os.PathLike[str]"]
Types = Union[str, Iterable[str], Mapping[str, str], None]
Watcher = Union[bool, Callable[[Progress], object]]

ROWS_AT_ONCE = 1024


class Records:
    """The records of a source, not yet parsed. Each use reads the source again, if it can be read again.

    pyarrow, Polars, DuckDB and pandas take them as Arrow batches, without a copy. Iterating gives dicts.
    """

    __module__ = "shiftwork"

    def __init__(self, request: Request) -> None:
        self._request = request
        self._lock = threading.RLock()
        self._schema: Optional[Schema] = None
        # Opening and inferring types are not done twice for a consumer that only looks at the columns first.
        self._spare: Optional[Pass] = Pass(request)
        self._outcome: Outcome = self._spare.outcome
        self._spare.open()

    @property
    def schema(self) -> Schema:
        """The columns. Where types are inferred, the first use takes a pass over the input."""
        if self._schema is None:
            loan = Loan(self)
            self._schema = Schema(loan.schema)
            loan.close()
        return self._schema

    @property
    def rejects(self) -> list[dict[str, Any]]:
        """The records that the latest read rejected, as in a `--rejects` file, up to 64 MiB of them."""
        return self._outcome.rejects

    @property
    def stats(self) -> Optional[dict[str, Any]]:
        """The counts and times of the latest read, as in `--stats-json`. None unless it reached the end."""
        return self._outcome.stats

    @property
    def notes(self) -> list[str]:
        """What the latest read decided by itself, such as the format that "auto" found."""
        return self._outcome.notes

    def __arrow_c_schema__(self) -> object:
        return self.schema.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The batches always have the types of `schema`. A consumer that asked for others converts them."""
        return Loan(self).stream_capsule()

    def __iter__(self) -> Iterator[dict[str, Any]]:
        loan = Loan(self)
        try:
            while (batch := loan.next_batch()) is not None:
                for begin in range(0, len(batch), ROWS_AT_ONCE):
                    yield from loan.schema.rows(batch, begin, begin + ROWS_AT_ONCE)
        finally:
            loan.close()

    def __repr__(self) -> str:
        return f"<shiftwork.Records{f' {self._schema.names}' if self._schema else ''}>"

    def _take_pass(self) -> Pass:
        with self._lock:
            spare, self._spare = self._spare, None
        if spare is not None and spare.is_fresh:
            return spare
        if not self._request.inputs.can_repeat:
            raise Error("the source is a stream, which can be read only once")
        fresh = Pass(self._request)
        fresh.open()
        return fresh


class Loan:
    """A pass in the hands of one consumer. If that reads no batch, the pass goes back for the next."""

    def __init__(self, records: Records) -> None:
        self._records = records
        self._pass = records._take_pass()
        self.schema = self._pass.schema()

    def stream_capsule(self) -> object:
        return self._pass.run.stream_capsule(self)

    def next_batch(self) -> Optional[_native.Batch]:
        if not self._pass.started:
            self._records._outcome = self._pass.outcome
        return self._pass.next_batch()

    def close(self) -> None:
        if self._pass.is_fresh:
            self._records._spare = self._pass
        else:
            self.stop()

    def stop(self) -> None:
        self._pass.close()


def make_request(source: Source, format: Union[Path, Format], progress: Watcher,
                 keywords: Mapping[str, object]) -> Request:
    options = Options(keywords)
    return Request(Inputs(source), format if isinstance(format, Format) else os.fsencode(format), options, progress)


def read(source: Source, format: Union[Path, Format] = "auto", *, types: Types = "auto",
         select: Union[str, Iterable[str], None] = None, where: Optional[str] = None, each: Optional[str] = None,
         threads: Optional[int] = None, progress: Watcher = False, **flags: object) -> Records:
    """Lists the source's files and finds its format. The records are parsed when they are used.

    source:   A path, a folder, a glob, bytes, a binary file, or a list of these. It may be compressed.
    format:   A built-in format, a layout such as "grok:...", the path of a grammar, or a `Format`.
    types:    "auto" infers them from all records. Else a dict such as {"zip": "text"}, a list such as
              ["auto", "zip:text"], or None for the format's own types.
    select:   Only these fields, in this order; "a.b" is a nested one.
    where:    Only the records for which this holds, as "status >= 500".
    each:     The records are the values at this path, or the XML elements of this name.
    threads:  By default, as many as the process may use.
    progress: True shows a bar on standard error. A function is called with a `Progress`, about ten times a second.
    flags:    The other flags of `shiftwork parse`, with `_` for `-`: max_rejects=0, no_header=True, or_=[...].

    A read with rejects gives one `RejectWarning`. Faults raise `Error`, `GrammarError` or an `OSError`.
    """
    named = {"types": types, "select": select, "where": where, "each": each, "threads": threads}
    return Records(make_request(source, format, progress, named | flags))


def convert(source: Source, output: Optional[Path], format: Union[Path, Format] = "auto", *, types: Types = "auto",
            select: Union[str, Iterable[str], None] = None, where: Optional[str] = None, each: Optional[str] = None,
            threads: Optional[int] = None, progress: Watcher = False, **flags: object) -> dict[str, Any]:
    """Writes the source's records to `output`, whose extension gives its format, and returns the stats.

    The file appears only when it is complete. With None for `output`, the records are only checked. The other
    arguments are those of `read`; rejects="bad.jsonl" keeps the rejects.
    """
    named = {"output": output, "types": types, "select": select, "where": where, "each": each, "threads": threads}
    return Pass(make_request(source, format, progress, named | flags)).convert()
