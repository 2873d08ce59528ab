"""How each program is run, and the work that it then does."""

import csv
import functools
import json
from dataclasses import dataclass

from .corpora import Corpora
from .measure import Contender, Scratch
from .programs import DUCKDB, Programs, run

QUOTED = r'"([^"\\]*+(?:\\.[^"\\]*+)*+)"'
REGEXES = {
    "access-log": rf"([^ ]++) ([^ ]++) ([^ ]++) \[([^\]]++)\] {QUOTED} (\d++|-) (\d++|-)(?: {QUOTED} {QUOTED})?\z",
    "pattern": r"([^ ]*+) ++(-?\d++) ++\[([^\]]*+)\] ++(.*)",
}
FIELD_SPANS = "finds the spans of the fields; converts nothing"
CHECKS_TOKENS = "checks the syntax of every sentence; skips the file's checksums"
BISON_PEERS = {
    "expression.tok": ("expression_tokens", CHECKS_TOKENS),
    "sql.tok": ("sql_tokens", CHECKS_TOKENS),
    "sql": ("sql", "checks the syntax of every statement"),
    "access-log": ("access_log", FIELD_SPANS),
    "jsonl": ("json", "validates syntax and UTF-8"),
    "jsonl-irregular": ("json", "validates syntax and UTF-8"),
    "calculator": ("calculator", "computes each value in C actions, with overflow checks"),
}


def sql_text(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def sql_columns(types: dict[str, str]) -> str:
    return "{" + ", ".join(f"{sql_text(name)}: '{type}'" for name, type in types.items()) + "}"


@dataclass(eq=False)
class Contenders:
    programs: Programs
    corpora: Corpora
    scratch: Scratch

    def shiftwork(self, name: str, *flags: str, to: str = "none", threads: int = 1, tables: str = "") -> Contender:
        corpus = self.corpora.get(name)
        output = ["--to=none"] if to == "none" else ["-o", str(self.scratch.outputs / f"out.{to}")]
        command = (self.programs.shiftwork, "parse", tables or corpus.format, str(corpus.path), *output, *flags,
                   f"-j{threads}", f"--stats-json={self.scratch.stats}")
        work = "checks the syntax, and that typed fields convert; evaluates any attributes"
        if to != "none":
            work = f"checks every record, and writes its typed fields as {to}"
        return Contender(" ".join(["shiftwork", *flags]), work, corpus, command, "stats", threads)

    def streamed_to_jsonl(self, name: str, copies: int, piped: bool) -> Contender:
        """The output is dropped. GNU time reports the larger of cat and shiftwork."""
        corpus = self.corpora.get(name if copies == 1 else f"{name}-tenfold")
        parse = (self.programs.shiftwork, "parse", corpus.format, "-j2", "-o", "/dev/null",
                 f"--stats-json={self.scratch.stats}")
        script = 'cat "$0" | "$@"' if piped else '"$@" "$0"'
        command = ("sh", "-c", script, str(corpus.path), *parse)
        return Contender("shiftwork", "writes JSONL", corpus, command, "stats", threads=2)

    def profile(self, name: str) -> Contender:
        corpus = self.corpora.get(name)
        command = (self.programs.shiftwork, "profile", corpus.format, str(corpus.path), "-j1", "--json")
        return Contender("shiftwork profile", "counts every rule, state and chain", corpus, command, "profile")

    def tuned_sql(self) -> Contender:
        self.corpora.get("sql.tok")
        tables = str(self.scratch.folder / "sql.lrt")
        run([self.programs.shiftwork, "compile", "sql", f"--tune={self.corpora.sql_tuning_sample()}", "-o", tables])
        return self.shiftwork("sql.tok", tables=tables)

    def fastest_encoding(self, name: str) -> Contender:
        corpus = self.corpora.get(name)
        report = run([self.programs.shiftwork, "encodings", corpus.format, str(corpus.path), "--json"])
        fastest = max(json.loads(report)["encodings"], key=lambda encoding: float(encoding["tokens_per_second"]))
        return self.shiftwork(name, f"--table-encoding={fastest['name']}")

    def _peer(self, title: str, program: str, work: str, name: str, *arguments: str) -> Contender:
        corpus = self.corpora.get(name)
        return Contender(title, work, corpus, (self.programs.peer(program), str(corpus.path), *arguments), "count")

    def bison(self, name: str) -> Contender:
        return self._peer("Bison" if name.endswith(".tok") else "flex -Cf + Bison", *BISON_PEERS[name], name)

    def pcre2(self, name: str) -> Contender:
        return self._peer("PCRE2-JIT", "pcre2", FIELD_SPANS, name, REGEXES[name])

    def re2c(self, name: str) -> Contender:
        return self._peer("re2c", "re2c", FIELD_SPANS, name)

    def simdjson(self, name: str) -> Contender:
        return self._peer("simdjson parse_many", "simdjson", "validates, converts numbers and builds its tape", name)

    def gzip(self, name: str) -> Contender:
        corpus = self.corpora.get(name)
        command = ("sh", "-c", 'gzip -dc "$0" >/dev/null', str(corpus.path))
        return Contender("gzip -dc", "only decompresses, so it counts no records", corpus, command, "nothing")

    def read_limit(self, name: str) -> Contender:
        corpus = self.corpora.get(name.removesuffix(".gz"))
        files = sorted(corpus.path.iterdir()) if corpus.path.is_dir() else [corpus.path]
        command = (self.programs.peer("read_limit"), *map(str, files))
        return Contender("read + memchr", "finds the line ends", corpus, command, "nothing")

    def _duckdb(self, name: str, reader: str, settings: str, work: str, to: str) -> Contender:
        corpus = self.corpora.get(name)
        output = sql_text(self.scratch.outputs / f"out.{to}")
        output_settings = "FORMAT parquet, COMPRESSION zstd" if to == "parquet" else "FORMAT json"
        statement = f"COPY (FROM {reader}({sql_text(corpus.path)}, {settings})) TO {output} ({output_settings})"
        command = ("node", str(DUCKDB / "timed.mjs"), "2", statement)
        work = f"{work}, and writes {to}; timed without Node's start-up"
        return Contender("DuckDB", work, corpus, command, "count and seconds", threads=2)

    def duckdb_access_log(self, to: str) -> Contender:
        names = "client ident user time zone request status bytes referer agent".split()
        settings = "delim=' ', quote='\"', escape='', strict_mode=false, header=false, auto_detect=false, columns="
        settings += sql_columns(dict.fromkeys(names, "VARCHAR"))
        return self._duckdb("access-log", "read_csv", settings, "splits each line into ten text columns", to)

    def duckdb_csv(self, name: str) -> Contender:
        with self.corpora.get(name).path.open(newline="", encoding="utf-8-sig") as file:
            columns = sql_columns(dict.fromkeys(next(csv.reader(file)), "VARCHAR"))
        settings = f"delim=',', quote='\"', escape='\"', header=true, auto_detect=false, columns={columns}"
        return self._duckdb(name, "read_csv", settings, "reads text columns", "jsonl")

    def duckdb_two_fields(self, name: str) -> Contender:
        settings = f"format='newline_delimited', columns={sql_columns(self.two_fields(name))}"
        return self._duckdb(name, "read_json", settings, "reads two fields of known types", "jsonl")

    @functools.cache
    def two_fields(self, name: str) -> dict[str, str]:
        """The first two scalars of the first record, with their SQL types."""
        types = {str: "VARCHAR", int: "BIGINT", float: "DOUBLE", bool: "BOOLEAN"}
        with self.corpora.get(name).path.open("rb") as file:
            record = json.loads(file.readline())
        return dict([(key, types[type(value)]) for key, value in record.items() if type(value) in types][:2])
