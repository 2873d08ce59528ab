"""From what a caller names as the source to a job's inputs."""

import errno
import glob
import io
import os
import socket
import stat
import threading
from typing import Iterable, Optional, Protocol, Union

from . import _native
from ._errors import Error

CHUNK_BYTES = 256 << 10


class BinaryFile(Protocol):
    def read(self, size: int, /) -> bytes: ...


OneSource = Union[str, "os.PathLike[str]", bytes, bytearray, memoryview, BinaryFile]
Source = Union[OneSource, Iterable[OneSource]]


class OpenFile:
    """A file object. If it can seek, each read starts where it stood at first, and reads may overlap."""

    def __init__(self, file: BinaryFile) -> None:
        if isinstance(file, io.TextIOBase):
            raise TypeError("the source is a text file; open it with 'rb', or give its path")
        name = getattr(file, "name", None)
        self.name = os.fsencode(name) if isinstance(name, (str, bytes)) and name else b"<file>"
        self._file = file
        self._lock = threading.Lock()
        self.start: Optional[int] = getattr(file, "tell")() if getattr(file, "seekable", bool)() else None

    def read(self, position: int) -> bytes:
        with self._lock:
            if self.start is not None:
                getattr(self._file, "seek")(self.start + position)
            return self._file.read(CHUNK_BYTES)


class Feeder:
    """Sends a run's file objects to it through sockets, so that the parsing threads never need the GIL."""

    def __init__(self, run: _native.Run) -> None:
        self._run = run
        self._sockets: list[socket.socket] = []
        self.failure: Optional[BaseException] = None

    def add(self, file: OpenFile) -> None:
        ours, theirs = socket.socketpair()
        ours.settimeout(None)
        with theirs:
            self._run.add_socket(file.name, theirs.fileno())
        self._sockets.append(ours)
        threading.Thread(target=self._feed, args=(file, ours), name="shiftwork feeder", daemon=True).start()

    def _feed(self, file: OpenFile, sink: socket.socket) -> None:
        with sink:
            try:
                position, wanted = 0, sink.recv(1)
                while wanted and (chunk := file.read(position)) != b"":
                    sink.sendall(chunk, socket.MSG_NOSIGNAL)
                    position += len(chunk)
            except BaseException as failure:
                if self._sockets:
                    self.failure = failure
                    self._run.cancel()
            hang_up(sink)

    def stop(self) -> None:
        sockets, self._sockets = self._sockets, []
        for each in sockets:
            hang_up(each)


def hang_up(sink: socket.socket) -> None:
    """Closing would not do, as a forked child may hold a copy."""
    try:
        sink.shutdown(socket.SHUT_RDWR)
    except OSError:
        pass  # it is closed already


def paths_of(pattern: str) -> list[str]:
    pattern = os.path.expanduser(pattern)
    if pattern == "-" or os.path.lexists(pattern) or glob.escape(pattern) == pattern:
        return [pattern]
    matches = sorted(glob.glob(pattern, recursive=True))
    # `**` finds folders and also what is in them, which would be read twice.
    matches = [path for path in matches if "**" not in pattern or not os.path.isdir(path)]
    if not matches:
        raise FileNotFoundError(errno.ENOENT, "No file matches", pattern)
    return list(dict.fromkeys(matches))


def is_stored(path: str) -> bool:
    return path != "-" and stat.S_IFMT(os.stat(path).st_mode) in (stat.S_IFREG, stat.S_IFDIR)


class Inputs:
    """Globs are expanded once, so every read has the same files."""

    def __init__(self, source: Source) -> None:
        self._inputs: list[Union[str, bytes, OpenFile]] = []
        self._add(source)
        if not self._inputs:
            raise Error("the source is an empty list")
        self.can_repeat = all([is_stored(each) if isinstance(each, str) else
                               isinstance(each, bytes) or each.start is not None for each in self._inputs])

    def _add(self, source: Source) -> None:
        if isinstance(source, (str, os.PathLike)):
            self._inputs += paths_of(os.fsdecode(source))
        elif isinstance(source, (bytes, bytearray, memoryview)):
            self._inputs.append(bytes(source))
        elif hasattr(source, "read"):
            self._inputs.append(OpenFile(source))  # type: ignore[arg-type]
        elif isinstance(source, Iterable):
            for each in source:
                self._add(each)
        else:
            raise TypeError(f"a source is a path, a glob, bytes, a binary file or a list of them, not {source!r}")

    def apply(self, run: _native.Run, feeder: Feeder) -> None:
        for each in self._inputs:
            if isinstance(each, str):
                run.add_path(os.fsencode(each))
            elif isinstance(each, bytes):
                run.add_bytes(b"<bytes>", each)
            else:
                feeder.add(each)
