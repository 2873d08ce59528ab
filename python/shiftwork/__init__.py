"""Parses logs, exports and other batches of records straight into DuckDB, Polars, pyarrow and pandas.

    records = shiftwork.read("logs/*.gz", format="access-log", where="status >= 500")
    polars.DataFrame(records)

`read` gives records lazily, `convert` writes a file, and `compile` makes a format from a grammar's text.
"""

from . import _native
from ._errors import Error, GrammarError, ParseWarning, RejectWarning
from ._format import Format, compile
from ._progress import Progress
from ._records import Records, convert, read
from ._schema import Schema

__version__: str = _native.version
__all__ = ["Error", "Format", "GrammarError", "ParseWarning", "Progress", "Records", "RejectWarning", "Schema",
           "compile", "convert", "read"]
