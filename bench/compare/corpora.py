"""Makes the corpora with bench/corpus, and keeps them for the next run.

A corpus is named by its kind. `large-` before that makes it ten times as large, and `.gz` after it compresses it.
A kept corpus is used again if its recipe still gives the same small sample.
"""

import hashlib
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from .programs import ROOT, BenchError, Programs

EXAMPLES = ROOT / "examples/grammars"
SCRIPT = str(ROOT / "bench/grammars/script.lr")
# Any other NAME.log is read by the built-in format NAME.
FORMATS = {
    "access.log": "access-log",
    "access-damaged.log": "access-log",
    "java.log": "java-log",
    "pattern.log": "pattern:%{date} %{pid:int} [%{level}] %{message}",
    "orders.csv": "csv",
    "irregular.csv": "csv",
    "events.jsonl": "jsonl",
    "uniform.jsonl": "jsonl",
    "repeating.jsonl": "jsonl",
    "events.json": "json",
    "events-array.json": "json",
    "dump.xml": "xml",
    "xml.d": "xml",
    "script.txt": SCRIPT,
    "expression.txt": "expression",
    "statements.sql": "sql",
    "arithmetic.txt": str(ROOT / "corpora/expression/calculator.lr"),
    "assembly.s": str(EXAMPLES / "assembly.lr"),
    "bibtex.bib": str(EXAMPLES / "bibtex.lr"),
    "games.pgn": str(EXAMPLES / "pgn.lr"),
    "lua.d": str(EXAMPLES / "lua.lr"),
    "protobuf.d": str(EXAMPLES / "protobuf.lr"),
}
# The text that each token file is made from, and about how many bytes of that make one token.
TOKEN_FILES = {"script.tok": ("script.txt", 1.9), "expression.tok": ("expression.txt", 2.8),
               "sql.tok": ("statements.sql", 5.2)}
SAMPLE_BYTES = 100_000


@dataclass(frozen=True)
class Corpus:
    name: str
    format: str
    path: Path
    records: int
    size: int  # before any compression


def files_of(path: Path) -> list[Path]:
    return sorted(path.iterdir()) if path.is_dir() else [path]


def remove(path: Path) -> None:
    shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def kind_of(name: str) -> str:
    return TOKEN_FILES[name][0] if name in TOKEN_FILES else name.removeprefix("large-").removesuffix(".gz")


def format_of(name: str) -> str:
    return FORMATS.get(kind_of(name), kind_of(name).removesuffix(".log"))


@dataclass
class Corpora:
    programs: Programs
    folder: Path
    size: int
    seed: int
    used: dict[str, Corpus] = field(default_factory=dict)

    def get(self, name: str) -> Corpus:
        if name not in self.used:
            self.used[name] = self._kept_or_made(name)
        return self.used[name]

    def write(self, name: str, size: int, seed: int, path: Path) -> int:
        """Returns the number of records."""
        remove(path)
        filter = []
        if name in TOKEN_FILES:
            size = int(size * TOKEN_FILES[name][1])
            filter = [self.programs.shiftwork, "tokenize", format_of(name), "-o", str(path)]
        elif name.endswith(".gz"):
            filter = ["sh", "-c", 'gzip -n >"$0"', str(path)]
        generate = [self.programs.tool("make_corpus"), kind_of(name), str(size), str(seed)]
        with subprocess.Popen([*generate, "/dev/stdout" if filter else path], stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, text=True) as generator:
            filtered = subprocess.run(filter or ["true"], stdin=generator.stdout, capture_output=True, text=True)
            printed = generator.communicate()[1]
        if generator.returncode != 0 or filtered.returncode != 0:
            raise BenchError(f"cannot make {path}: {filtered.stderr[-300:] or printed}")
        return int(printed)

    def _kept_or_made(self, name: str) -> Corpus:
        path, note, sample = (self.folder / prefix.format(name) for prefix in ("{}", ".{}.note", ".sample-{}"))
        self.folder.mkdir(parents=True, exist_ok=True)
        size = self.size * (10 if name.startswith("large-") else 1)
        self.write(name, SAMPLE_BYTES, self.seed, sample)
        key = f"{size} {hashlib.sha256(b''.join(map(Path.read_bytes, files_of(sample)))).hexdigest()}"
        remove(sample)
        if not (path.exists() and note.exists() and json.loads(note.read_text())["key"] == key):
            print(f"making {path}", file=sys.stderr)
            note.unlink(missing_ok=True)
            note.write_text(json.dumps({"key": key, "records": self.write(name, size, self.seed, path)}))
        stored = sum(file.stat().st_size for file in files_of(path))
        plain = self.get(path.stem).size if name.endswith(".gz") else stored
        return Corpus(name, format_of(name), path, json.loads(note.read_text())["records"], plain)
