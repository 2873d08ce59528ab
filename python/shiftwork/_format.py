"""Formats from a grammar's text."""

from typing import Literal

from . import _native
from ._errors import Error, decoded, warn


class Format:
    """A compiled grammar, for the `format` of `read` and `convert`. Threads may share it, and it can be pickled."""

    __module__ = "shiftwork"

    def __init__(self, text: str, syntax: str, name: str, method: str, table_encoding: str) -> None:
        if syntax not in ("lr", "bison"):
            raise Error(f"syntax is 'lr' or 'bison', not {syntax!r}")
        self._recipe = text, syntax, name, method, table_encoding
        self._tables, self._warnings = _native.compile(text.encode(), syntax == "bison", name, method, table_encoding)

    def __reduce__(self) -> tuple[object, ...]:
        return Format, self._recipe

    def __repr__(self) -> str:
        return f"<shiftwork.Format {self._recipe[2]}>"


def compile(text: str, *, syntax: Literal["lr", "bison"] = "lr", name: str = "grammar", method: str = "",
            table_encoding: str = "") -> Format:
    """Compiles the text of a grammar, or raises `GrammarError`.

    `name` is what messages call it. `method` and `table_encoding` are as for `shiftwork compile`.
    """
    format = Format(text, syntax, name, method, table_encoding)
    for warning in format._warnings:
        warn(decoded(warning))
    return format
