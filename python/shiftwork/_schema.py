"""The columns of a result, and Python's values for Arrow's dates, times and decimals."""

from __future__ import annotations

from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from typing import Callable, Iterator, Mapping

from . import _native
from ._errors import warn

SCALARS = {"n": "null", "b": "bool", "l": "int", "g": "float", "u": "text", "tdD": "date"}


def type_name(format: str, children: list[_native.Field]) -> str:
    if format == "+s":
        return "struct<" + ", ".join(f"{child[0]}: {type_name(*child[1:])}" for child in children) + ">"
    if format == "+l":
        return f"list<{type_name(*children[0][1:])}>"
    if format.startswith("d:"):
        return f"decimal({format[2:]})"
    if format.startswith("ts"):
        return "local time" if format.endswith(":") else "time"
    return SCALARS[format]


def value_maker(format: str) -> Callable[[int], object]:
    """For the native module: from the integer that Arrow stores to the value."""
    if format.startswith("d:"):
        exponent = -int(format.split(",")[1])
        return lambda digits: Decimal(f"{digits}e{exponent}")
    if format == "tdD":
        first_day = date(1970, 1, 1).toordinal()
        return lambda days: date.fromordinal(first_day + days)
    epoch = datetime(1970, 1, 1, tzinfo=None if format.endswith(":") else timezone.utc)
    if format.startswith("tsu"):
        return lambda microseconds: epoch + timedelta(0, 0, microseconds)
    warned = False

    def from_nanoseconds(nanoseconds: int) -> datetime:
        nonlocal warned
        if nanoseconds % 1000 != 0 and not warned:
            warned = True
            warn("a datetime holds no nanoseconds, so dicts lose them; an Arrow table or the type text keeps them")
        return epoch + timedelta(0, 0, nanoseconds // 1000)

    return from_nanoseconds


class Schema(Mapping[str, str]):
    """Maps the name of each column, in order, to its type in words. `pyarrow.schema` takes it too."""

    __module__ = "shiftwork"

    def __init__(self, native: _native.Schema) -> None:
        self._native = native
        self._types = {name: type_name(format, children) for name, format, children in native.fields()}

    @property
    def names(self) -> list[str]:
        """The names of the columns."""
        return list(self._types)

    def __arrow_c_schema__(self) -> object:
        return self._native.capsule()

    def __getitem__(self, name: str) -> str:
        return self._types[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._types)

    def __len__(self) -> int:
        return len(self._types)

    def __repr__(self) -> str:
        return f"Schema({self._types})"
