"""From keywords to the flags of `shiftwork parse`."""

import difflib
import keyword
import os
from typing import Iterable, Mapping

from . import _native
from ._errors import KeywordError

TAKES_VALUE = _native.flags()
FLAGS = {flag[2:].replace("-", "_"): flag for flag in TAKES_VALUE}
# The flags that take several items, and what joins a key to its value where they may be given as a dict.
LISTS = {"select": "", "null": "", "types": ":", "unpack": "=", "or": "", "patterns": ""}


def spelled(name: str, value: object) -> bytes:
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsencode(value)
    if hasattr(value, "__index__") and not isinstance(value, bool):
        return str(value).encode()
    raise KeywordError(f"{name} takes text, a path or a whole number, not {value!r}")


def items_of(name: str, value: Iterable[object]) -> list[bytes]:
    if name not in LISTS or (isinstance(value, Mapping) and not LISTS[name]):
        raise KeywordError(f"{name} takes no {type(value).__name__}")
    if isinstance(value, Mapping):
        return [spelled(name, key) + LISTS[name].encode() + spelled(name, item) for key, item in value.items()]
    items = [spelled(name, item) for item in value]
    if name == "select" and not items:
        raise KeywordError("select names no field")
    return items


class Options:
    """Keywords, spelled once, so that every read of the same records has the same."""

    def __init__(self, keywords: Mapping[str, object]) -> None:
        self._values: list[tuple[str, bytes]] = []
        self._items: list[tuple[str, bytes]] = []
        for name, value in keywords.items():
            self._add(name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name, value)

    def _add(self, name: str, value: object) -> None:
        if name not in FLAGS:
            close = difflib.get_close_matches(name, FLAGS, 1)
            raise KeywordError(f"there is no keyword {name!r}" + (f"; did you mean {close[0]!r}?" if close else ""))
        flag = FLAGS[name]
        if value is None:
            return
        if not TAKES_VALUE[flag]:
            if value not in (True, False):
                raise KeywordError(f"{name} is True or False, not {value!r}")
            self._values += [(flag, b"")] if value else []
        elif isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
            self._items += [(flag, item) for item in items_of(name, value)]
        else:
            self._values.append((flag, spelled(name, value)))

    def apply(self, run: _native.Run) -> None:
        for flag, value in self._values:
            run.set_flag(flag, value)
        for flag, item in self._items:
            run.add_item(flag, item)
