"""Exceptions and warnings. The native module calls the three functions that make an exception."""

import errno
import os
import re
import sys
import warnings
from types import FrameType
from typing import Optional


class Error(Exception):
    """A fault that ends a run: a bad option, a damaged file, a passed limit. A bad record is none, but a reject."""

    __module__ = "shiftwork"


class GrammarError(Error):
    """A fault in a grammar, at `line` and `column` of `file`. They count from 1, and 0 means the whole file."""

    __module__ = "shiftwork"
    file: str = ""
    line: int = 0
    column: int = 0


class KeywordError(Error, TypeError):
    """A keyword that does not exist, or a value of the wrong type."""


class ParseWarning(UserWarning):
    """A value or a guess is in doubt. The message names the flag that settles it."""

    __module__ = "shiftwork"


class RejectWarning(ParseWarning):
    """Some records did not parse, and are not in the result."""

    __module__ = "shiftwork"


def decoded(text: bytes) -> str:
    r"""A byte that is not UTF-8 becomes \xE9, as in the command's output."""
    return re.sub("[\udc80-\udcff]", lambda byte: f"\\x{ord(byte[0]) & 0xFF:02X}",
                  text.decode("utf-8", "surrogateescape"))


def plain_error(message: bytes) -> Exception:
    return Error(decoded(message))


def system_error(message: bytes) -> Exception:
    """The library's messages end in the system's words for the cause."""
    text = decoded(message)
    for code in errno.errorcode:
        if text.endswith(": " + os.strerror(code)):
            return OSError(code, text)
    return Error(text)


def grammar_error(message: bytes, file: bytes, line: int, column: int, source_line: bytes) -> Exception:
    shown = f"\n    {decoded(source_line)}\n    {'^':>{column}}" if source_line and column else ""
    error = GrammarError(decoded(message) + shown)
    error.file, error.line, error.column = decoded(file), line, column
    return error


def warn(message: str, category: type[Warning] = ParseWarning) -> None:
    """Blames the nearest caller outside this package."""
    level = 1
    frame: Optional[FrameType] = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, level)
