"""Makes the corpora, and keeps them for the next run."""

import gzip
import hashlib
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import IO, Callable, Optional

from . import samples
from .pools import KINDS, Pool, make_pool, without_rejects
from .programs import BenchError, Programs, run

# Corpora that are made from the records of another kind: that kind, and the format that reads them.
DERIVED = {
    "expression.tok": ("expression", "expression"),
    "sql.tok": ("sql", "sql"),
    "access-log-dirty": ("access-log", "access-log"),
    "access-log.gz": ("access-log", "access-log"),
    "access-log-tenfold": ("access-log", "access-log"),
    "json": ("jsonl", "json"),
    "xml": ("xml", "xml"),
}


@dataclass(frozen=True)
class Corpus:
    name: str
    format: str
    path: Path
    records: int
    size: int  # before any compression
    origin: str


def write_shuffled(file: IO[bytes], records: list[bytes], size: int, random: Random) -> int:
    """Draws records until they take `size` bytes, and returns their number."""
    batch = max(1, len(records) * min(size // 50, 1 << 20) // sum(map(len, records)))
    count = 0
    while size > 0:
        size -= file.write(b"".join(random.choices(records, k=batch)))
        count += batch
    return count


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass
class Corpora:
    programs: Programs
    folder: Path
    size: int
    seed: int
    files: dict[str, Path]  # real files, by kind

    def get(self, name: str) -> Corpus:
        kind, format = DERIVED.get(name) or (name, KINDS[name].format)
        real = self.files.get(kind)
        path, note = self.folder / name, self.folder / f"{name}.json"
        # Token files hold the numbers that the grammar gives its tokens, and the peers rely on those.
        grammar = run([self.programs.shiftwork, "formats", format]) if name.endswith(".tok") else None
        key = digest(self.size, self.seed, real and (str(real.resolve()), real.stat().st_mtime_ns), grammar)
        if not (path.exists() and note.exists() and json.loads(note.read_text())["key"] == key):
            print(f"making {path}", file=sys.stderr)
            self.folder.mkdir(parents=True, exist_ok=True)
            note.unlink(missing_ok=True)
            note.write_text(json.dumps({"key": key, "records": self._maker(name)(kind, path)}))
        origin = f"{real.name}, shuffled" if real else "generated"
        return Corpus(name, format, path, json.loads(note.read_text())["records"], self._size_of(path), origin)

    def sql_tuning_sample(self) -> Path:
        """The half of the distinct queries that sql.tok leaves out."""
        path = self.folder / "sql-tuning-sample"
        path.write_bytes(b"".join(self._half_of_queries(0)))
        return path

    def _size_of(self, path: Path) -> int:
        if path.suffix == ".gz":
            return self.get(path.stem).size
        return sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path]))

    def _maker(self, name: str) -> Callable[[str, Path], int]:
        return {
            "expression.tok": self._write_tokens,
            "sql.tok": self._write_tokens,
            "access-log-dirty": self._write_dirty,
            "access-log.gz": self._write_compressed,
            "access-log-tenfold": self._write_tenfold,
            "json": self._write_array,
            "xml": self._write_documents,
        }.get(name, self._write_plain)

    def _pool(self, kind: str) -> Pool:
        pool = make_pool(self.programs, KINDS[kind], self.files.get(kind), self.seed)
        valid = without_rejects(self.programs, KINDS[kind], pool, self.folder)
        if len(valid.records) <= len(pool.records) // 2:
            raise BenchError(f"most records of the {kind} sample are rejected")
        return valid

    def _half_of_queries(self, half: int) -> list[bytes]:
        return list(dict.fromkeys(self._pool("sql").records))[half::2]

    def _write(self, path: Path, pool: Pool, footer: bytes = b"", size: Optional[int] = None) -> int:
        with path.open("wb") as file:
            file.write(pool.header)
            count = write_shuffled(file, pool.records, size or self.size, Random(f"{self.seed} {path.name}"))
            file.write(footer)
        return count

    def _write_plain(self, kind: str, path: Path) -> int:
        return self._write(path, self._pool(kind))

    def _write_dirty(self, kind: str, path: Path) -> int:
        """One line in ten is cut short, anywhere before its status."""
        random = Random(self.seed)
        lines = self._pool(kind).records
        cut = [line[:random.randint(1, line.index(b'" '))] + b"\n" for line in lines]
        return self._write(path, Pool(9 * lines + cut))

    def _write_array(self, kind: str, path: Path) -> int:
        elements = [line[:-1] + b",\n" for line in self._pool(kind).records]
        return self._write(path, Pool(elements, b"["), footer=b"{}]\n") + 1

    def _write_documents(self, _: str, folder: Path) -> int:
        document_size = 256 << 10
        random = Random(self.seed)
        pool = Pool([samples.xml_element(random).encode() for _ in range(10_000)], b"<items>\n")
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        count = self.size // document_size + 1
        for index in range(count):
            self._write(folder / f"{index:05}.xml", pool, b"</items>\n", document_size)
        return count

    def _write_compressed(self, kind: str, path: Path) -> int:
        plain = self.get(kind)
        with plain.path.open("rb") as source, gzip.open(path, "wb", compresslevel=6) as file:
            shutil.copyfileobj(source, file)
        return plain.records

    def _write_tenfold(self, kind: str, path: Path) -> int:
        plain = self.get(kind)
        with path.open("wb") as file:
            subprocess.run(["cat", *10 * [plain.path]], stdout=file, check=True)
        return 10 * plain.records

    def _write_tokens(self, kind: str, path: Path) -> int:
        records = self._half_of_queries(1) if kind == "sql" else self._pool(kind).records
        tokenize = [self.programs.shiftwork, "tokenize", kind]
        names = subprocess.run([*tokenize, "--to=names"], input=b"".join(records), capture_output=True).stdout
        # A token takes one byte, and so does the end of a sentence.
        text_per_byte = sum(map(len, records)) / (len(names.split()) + len(records))
        with subprocess.Popen([*tokenize, "-o", str(path)], stdin=subprocess.PIPE) as process:
            assert process.stdin
            count = write_shuffled(process.stdin, records, int(1.01 * self.size * text_per_byte), Random(self.seed))
        if process.returncode != 0:
            raise BenchError(f"cannot tokenize {path}")
        return count
