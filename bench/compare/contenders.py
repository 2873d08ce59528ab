"""How each program is run, and the work that it then does."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

from .corpora import Corpora
from .measure import Contender, Scratch
from .programs import BenchError, Programs, run
from .regexes import REGEXES

FIELD_SPANS = "finds the spans of the fields, and converts nothing"
CHECKS_TOKENS = "checks the syntax of the same tokens, without the file's checksums"
BISON_PEERS = {
    "script.tok": ("script_tokens", CHECKS_TOKENS),
    "expression.tok": ("expression_tokens", CHECKS_TOKENS),
    "sql.tok": ("sql_tokens", CHECKS_TOKENS),
    "statements.sql": ("sql", "checks the syntax"),
    "access.log": ("access_log", FIELD_SPANS),
    "events.jsonl": ("json", "checks the syntax"),
    "uniform.jsonl": ("json", "checks the syntax"),
    "arithmetic.txt": ("calculator", "computes each value in C actions, with overflow checks"),
}
TOLD_TYPES = "writes the same fields in the same format; is told every type, so infers none"
ENGINES = {
    "duckdb": ("DuckDB", TOLD_TYPES),
    "polars": ("Polars", TOLD_TYPES),
    "clickhouse": ("ClickHouse", TOLD_TYPES + "; writes 0 or empty text for null"),
}
READERS = {
    "shiftwork": ("shiftwork", "reads into a pyarrow table"),
    "polars": ("Polars", "reads into a table, with types from a sample"),
    "pyarrow": ("pyarrow", "reads into a table, with inferred types"),
    "pandas": ("pandas", "`read_csv`, then converts the time and splits the request; uses one thread"),
}
TUNING_BYTES = 1_000_000


@dataclass(eq=False)
class Contenders:
    programs: Programs
    corpora: Corpora
    scratch: Scratch
    baseline: Optional[Path]  # another shiftwork program

    def shiftwork(self, name: str, *flags: str, to: str = "none", threads: int = 1, query: str = "",
                  format: str = "") -> Contender:
        """`to` is none, an extension, parts for a folder, or dropped for JSONL that goes nowhere."""
        corpus = self.corpora.get(name)
        place = f"--output={self.scratch.outputs}/out"
        output = {"none": "--to=none", "dropped": "--output=/dev/null", "parts": f"{place}/"}.get(to, f"{place}.{to}")
        command = (self.programs.shiftwork, "parse", format or corpus.format, str(corpus.path), output, *flags,
                   f"-j{threads}", f"--stats-json={self.scratch.stats}")
        return Contender("shiftwork", "", corpus, command, "stats", threads, query)

    def piped(self, ours: Contender) -> Contender:
        """GNU time then reports the larger of cat and shiftwork."""
        path = str(ours.corpus.path)
        command = ("sh", "-c", 'cat "$0" | "$@"', path, *(word for word in ours.command if word != path))
        return replace(ours, command=command)

    def with_avx2(self, ours: Contender) -> Optional[Contender]:
        if ours.prints != "stats" or any(word.startswith("--kernel") for word in ours.command):
            return None
        return replace(ours, name="shiftwork --kernel avx2", command=(*ours.command, "--kernel=avx2"))

    def with_baseline(self, ours: Contender) -> Optional[Contender]:
        """Its output is not read back."""
        if self.baseline is None or ours.command[0] != self.programs.shiftwork:
            return None
        arguments = list(ours.command[1:])
        if arguments[1].endswith(".lrt"):
            try:
                arguments[1] = self._tuned_sql_tables(str(self.baseline), "baseline.lrt")
            except BenchError:
                return None
        return replace(ours, name="baseline", command=(str(self.baseline), *arguments), query="")

    def profile(self, name: str) -> Contender:
        corpus = self.corpora.get(name)
        command = (self.programs.shiftwork, "profile", corpus.format, str(corpus.path), "-j1", "--json")
        return Contender("shiftwork profile", "", corpus, command, "profile")

    def _other_queries(self) -> Path:
        sample = self.scratch.folder / "tuning.sql"
        self.corpora.write("statements.sql", min(TUNING_BYTES, self.corpora.size), self.corpora.seed + 1, sample)
        return sample

    def _tuned_sql_tables(self, program: str, name: str) -> str:
        tables = str(self.scratch.folder / name)
        run([program, "compile", "sql", f"--tune={self._other_queries()}", "-o", tables])
        return tables

    def tuned_sql(self) -> Contender:
        return self.shiftwork("sql.tok", format=self._tuned_sql_tables(self.programs.shiftwork, "sql.lrt"))

    def fastest_sql_encoding(self) -> Contender:
        report = run([self.programs.shiftwork, "encodings", "sql", str(self._other_queries()), "--json"])
        fastest = max(json.loads(report)["encodings"], key=lambda encoding: float(encoding["tokens_per_second"]))
        return self.shiftwork("sql.tok", f"--table-encoding={fastest['name']}")

    def inferring(self, name: str) -> Contender:
        corpus = self.corpora.get(name)
        return Contender("shiftwork infer", "", corpus, (self.programs.shiftwork, "infer", str(corpus.path)), "nothing")

    def inferred(self, name: str) -> Contender:
        grammar = self.scratch.folder / f"{name}.lr"
        grammar.write_text(run(self.inferring(name).command))
        return self.shiftwork(name, format=str(grammar))

    def _peer(self, title: str, program: str, work: str, name: str, *arguments: str, query: str = "") -> Contender:
        corpus = self.corpora.get(name)
        command = (self.programs.tool(f"peer_{program}"), str(corpus.path), *arguments)
        return Contender(title, work, corpus, command, "count", query=query)

    def bison(self, name: str) -> Contender:
        return self._peer("Bison" if name.endswith(".tok") else "flex -Cf + Bison", *BISON_PEERS[name], name)

    def pcre2(self, name: str) -> Contender:
        return self._peer("PCRE2-JIT", "pcre2", FIELD_SPANS, name, REGEXES[name.removesuffix(".log")])

    def re2c(self, name: str) -> Contender:
        return self._peer("re2c", "re2c", FIELD_SPANS, name)

    def expat(self, name: str, element: str) -> Contender:
        return self._peer("expat", "expat", "only checks the document, and writes nothing", name, element)

    def simdjson(self, name: str) -> Contender:
        work = "checks, converts numbers and builds its tape, which is more than shiftwork does"
        return self._peer("simdjson parse_many", "simdjson", work, name)

    def on_demand(self, name: str) -> Contender:
        work = "copies the three fields, and does not check what it skips"
        return self._peer("simdjson On-Demand", "simdjson_fields", work, name, str(self.scratch.outputs / "out.jsonl"),
                          query="three-fields")

    def igzip(self, name: str) -> Contender:
        corpus = self.corpora.get(name)
        command = ("sh", "-c", 'exec igzip -dc "$0" >/dev/null', str(corpus.path))
        return Contender("igzip -dc", "only decompresses, on one thread", corpus, command, "nothing")

    def engine(self, engine: str, name: str, query: str, to: str, zstd_level: int = 1) -> Contender:
        corpus = self.corpora.get(name)
        output = str(self.scratch.outputs / f"out.{to}")
        command = self.programs.engine(engine, query, str(corpus.path), output, str(zstd_level))
        return Contender(*ENGINES[engine], corpus, command, "seconds", 2, query)

    def reader(self, reader: str, name: str, query: str) -> Contender:
        corpus = self.corpora.get(name)
        command = self.programs.engine(reader, query, str(corpus.path))
        return Contender(*READERS[reader], corpus, command, "seconds", 2, query)
