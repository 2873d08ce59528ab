"""Every row of the report, with its target. Rows run in this order."""

from pathlib import Path
from typing import Callable, Optional

from .contenders import ENGINES, Contenders
from .figures import inference_time, parquet_size, peak_memory, serial_share, start_up, table_size
from .machine import has_kernel
from .measure import Contender
from .plans import Row, Skipped
from .ratios import CHECKING, GRAMMARS, JOBS, LOGS, PYTHON, THREADS, ratio
from .regexes import BUILT_IN_LOGS, INFERRED_LOGS

Maker = Callable[[Contenders, str], Contender]

TWO_FIELDS, THREE_FIELDS = "--select=id,type", "--select=id,type,actor.name"
EXAMPLE_GRAMMARS = {"assembly": "assembly.s", "bibtex": "bibtex.bib", "lua": "lua.d", "pgn": "games.pgn",
                    "protobuf": "protobuf.d"}
SCALED = {"expression-tokens": "expression.tok", "sql-tokens": "sql.tok", "expression": "expression.txt",
          "sql": "statements.sql", "access-log": "access.log", "jsonl": "events.jsonl", "json": "events-array.json",
          "csv": "orders.csv", "syslog": "syslog.log", "logfmt": "logfmt.log", "java-log": "java.log", "xml": "xml.d",
          "pattern": "pattern.log"}


def writing(to: str, query: str, *flags: str) -> Maker:
    """A large corpus is there for memory and scaling, so its output is counted but not read back."""
    return lambda c, corpus: c.shiftwork(corpus, *flags, to=to, threads=2,
                                         query="" if corpus.startswith("large-") else query)


def job(title: str, target: float, corpus: str, to: str, query: str, *flags: str) -> Row:
    return ratio(JOBS, title, target, lambda c: [
        writing(to, query, *flags)(c, corpus), *(c.engine(engine, corpus, query, to) for engine in ENGINES)])


def job_rows() -> dict[str, Row]:
    return {
        "csv-parquet": job("CSV to typed Parquet", 4, "orders.csv", "parquet", "orders", "--types=auto"),
        "access-parquet": job("Access log to Parquet", 6, "access.log", "parquet", "access"),
        "events-parquet": job("Irregular JSON lines to nested Parquet", 4, "events.jsonl", "parquet", "events",
                              "--types=auto"),
        "access-filter": job("Access log, two fields of 4% of its lines", 5, "access.log", "jsonl", "access-errors",
                             "--where=status >= 500", "--select=time,path"),
        "events-select": job("Irregular JSON lines, three fields to JSONL", 3, "events.jsonl", "jsonl", "three-fields",
                             THREE_FIELDS),
        "events-on-demand": ratio(JOBS, "The same on one thread", None, lambda c: [
            c.shiftwork("events.jsonl", THREE_FIELDS, to="jsonl", query="three-fields"), c.on_demand("events.jsonl")]),
        "events-each-select": ratio(JOBS, "The same from one document, with `--each`", 0.8, lambda c: [
            c.shiftwork("events.json", "--each=Records", THREE_FIELDS, to="jsonl", query="three-fields"),
            c.shiftwork("events.jsonl", THREE_FIELDS, to="jsonl", query="three-fields")], "itself on JSON lines"),
        "xml-each": ratio(JOBS, "XML dump to JSONL, with `--each`", 2, lambda c: [
            c.shiftwork("dump.xml", "--each=page", to="jsonl"), c.expat("dump.xml", "page")]),
        "access-jsonl": job("Access log to JSONL", 8, "access.log", "jsonl", "access"),
        "access-parts": ratio(JOBS, "Access log to a folder of JSONL parts", None, lambda c: [
            writing(to, "access")(c, "access.log") for to in ("parts", "jsonl")], "itself to one file"),
        "csv-jsonl": job("CSV to JSONL", 4, "orders.csv", "jsonl", "csv-text"),
        "csv-irregular-jsonl": job("Irregular CSV to JSONL", 4, "irregular.csv", "jsonl", "csv-text"),
        "events-two-fields": job("Irregular JSON lines, two fields to JSONL", 1.5, "events.jsonl", "jsonl",
                                 "two-fields", TWO_FIELDS),
        "uniform-two-fields": job("Uniform JSON lines, two fields to JSONL", 1.5, "uniform.jsonl", "jsonl",
                                  "two-fields", TWO_FIELDS),
    }


def python_rows() -> dict[str, Row]:
    def reading(title: str, target: float, corpus: str, query: str, *peers: str) -> Row:
        return ratio(PYTHON, title, target, lambda c: [c.reader(each, corpus, query) for each in ("shiftwork", *peers)])

    return {
        "python-csv": reading("Typed CSV", 1.5, "orders.csv", "orders", "polars", "pyarrow"),
        "python-jsonl": reading("Irregular JSON lines", 2, "events.jsonl", "events", "polars", "pyarrow"),
        "python-access": reading("Access log", 10, "access.log", "access", "pandas"),
    }


def checking(title: str, target: float, corpus: str, peer: Maker, *flags: str) -> Row:
    return ratio(CHECKING, title, target, lambda c: [c.shiftwork(corpus, *flags), peer(c, corpus)])


def with_kernel(kernel: str, target: float) -> Row:
    def field(c: Contenders) -> list[Contender]:
        if not has_kernel(kernel):
            raise Skipped(f"the processor lacks {kernel}")
        return [c.shiftwork("access.log", f"--kernel={kernel}"), c.bison("access.log")]

    return ratio(CHECKING, f"Access log, `--kernel {kernel}`", target, field)


def checking_rows() -> dict[str, Row]:
    bison, simdjson, pcre2 = Contenders.bison, Contenders.simdjson, Contenders.pcre2
    return {
        "access-avx512": with_kernel("avx512", 11),
        "access-avx2": with_kernel("avx2", 6),
        "access-portable": with_kernel("portable", 5),
        "access-pcre2": checking("Access log", 2, "access.log", pcre2),
        "access-re2c": checking("Access log", 2, "access.log", Contenders.re2c),
        "access-damaged": ratio(CHECKING, "Access log with 10% bad lines", 0.5, lambda c: [
            c.shiftwork("access-damaged.log"), c.shiftwork("access.log")], "itself on the clean log"),
        "access-gzip": ratio(CHECKING, "Gzipped access log", 1, lambda c: [
            c.shiftwork("access.log.gz", threads=2), c.igzip("access.log.gz")]),
        "pattern": checking("A `pattern:` layout", 1.5, "pattern.log", pcre2),
        "events-simdjson": checking("Irregular JSON lines", 1, "events.jsonl", simdjson),
        "events-bison": checking("Irregular JSON lines", 4, "events.jsonl", bison),
        "events-each": ratio(CHECKING, "The same events as one document, with `--each`", 0.8, lambda c: [
            c.shiftwork("events.json", "--each=Records"), c.shiftwork("events.jsonl")], "itself on JSON lines"),
        "uniform-simdjson": checking("Uniform JSON lines", 1, "uniform.jsonl", simdjson),
        "uniform-bison": checking("Uniform JSON lines", 4, "uniform.jsonl", bison),
        "repeating": checking("Repeating JSON lines: 1,000 records, over and over", 1, "repeating.jsonl", simdjson),
        "script-tokens": checking("Tokens of a reduce-heavy grammar that is not built in", 20, "script.tok", bison),
        "expression-tokens": checking("`expression` tokens", 16, "expression.tok", bison),
        "sql-tokens": ratio(CHECKING, "SQL tokens, tuned on other queries", 8,
                            lambda c: [c.tuned_sql(), c.bison("sql.tok")]),
        "sql-displacement": checking("SQL tokens, displacement tables", 1.5, "sql.tok", bison,
                                     "--table-encoding=displacement"),
        "sql-auto": ratio(CHECKING, "SQL tokens, `auto` tables", 0.9,
                          lambda c: [c.shiftwork("sql.tok"), c.fastest_sql_encoding()], "its fastest encoding"),
        "sql-profile": ratio(CHECKING, "SQL tokens, `profile`", 1,
                             lambda c: [c.profile("sql.tok"), c.bison("sql.tok")]),
        "sql-text": checking("SQL text", 3, "statements.sql", bison),
        "calculator": checking("A calculator in attribute rules", 1.5, "arithmetic.txt", bison),
    }


def log_rows() -> dict[str, Row]:
    def log(title: str, corpus: str, ours: Maker) -> Row:
        return ratio(LOGS, title, 1, lambda c: [ours(c, corpus), c.pcre2(corpus)], judges_fast_path=True)

    grok = "grok:%{COMBINEDAPACHELOG}"
    return {
        **{f"log-{name}": log(f"`{name}`", f"{name}.log", Contenders.shiftwork) for name in BUILT_IN_LOGS},
        "log-grok": log(f"`{grok}`", "access.log", lambda c, corpus: c.shiftwork(corpus, format=grok)),
        **{f"infer-{name}": log(f"Inferred: {name} log", f"{name}.log", Contenders.inferred) for name in INFERRED_LOGS},
        "infer-time": inference_time([f"{name}.log" for name in INFERRED_LOGS]),
    }


def grammar_rows(name: str, corpus: str) -> dict[str, Row]:
    return {
        f"grammar-{name}": ratio(GRAMMARS, f"`{name}.lr`, checking", 2.5, lambda c: [
            c.shiftwork(corpus), c.shiftwork(corpus, "--kernel=reference")], "its reference driver", True),
        f"grammar-{name}-jsonl": ratio(GRAMMARS, f"`{name}.lr` to JSONL", 0.3, lambda c: [
            c.shiftwork(corpus, to="jsonl"), c.shiftwork(corpus)], "itself checking"),
    }


def scaling(title: str, corpus: str, target: float = 1.8, to: str = "none") -> Row:
    return ratio(THREADS, title, target,
                 lambda c: [c.shiftwork(corpus, to=to, threads=threads) for threads in (2, 1)], "itself on one thread")


def figure_rows(large_grammar: Optional[Path]) -> dict[str, Row]:
    dropped = writing("dropped", "")
    parquet = {"csv": ("the CSV", "orders.csv", "orders", writing("parquet", "orders", "--types=auto")),
               "access": ("the access log", "access.log", "access", writing("parquet", "access")),
               "events": ("the JSON lines", "events.jsonl", "events", writing("parquet", "events", "--types=auto"))}
    return {
        **{f"size-{name}": parquet_size(*job) for name, job in parquet.items()},
        **{f"memory-parquet-{name}": peak_memory(f"{title} to Parquet", 256, corpus, ours, *2 * [name != "events"])
           for name, (title, corpus, _, ours) in parquet.items()},
        "memory-each-json": peak_memory("one JSON document to JSONL with `--each`", 64, "events.json",
                                        writing("dropped", "", "--each=Records"), also_large=True),
        "memory-each-xml": peak_memory("one XML document to JSONL with `--each`", 64, "dump.xml",
                                       writing("dropped", "", "--each=page")),
        "memory-file": peak_memory("the access log to JSONL", 64, "access.log", dropped, also_large=True),
        "memory-pipe": peak_memory("the access log from a pipe to JSONL", 64, "access.log",
                                   lambda c, corpus: c.piped(dropped(c, corpus)), also_large=True),
        "serial-none": serial_share("checking the access log", "none"),
        "serial-parts": serial_share("the access log to a folder of JSONL parts", "parts"),
        "serial-parquet": serial_share("the access log to Parquet", "parquet"),
        "serial-jsonl": serial_share("the access log to one JSONL file", "jsonl"),
        "start-up-access": start_up("`access-log`", ["access.log"], 100),
        "start-up-logs": start_up(f"the slowest of {len(BUILT_IN_LOGS)} log formats",
                                  [f"{name}.log" for name in BUILT_IN_LOGS], 15),
        "table-size": table_size(large_grammar),
    }


def all_rows(large_grammar: Optional[Path]) -> dict[str, Row]:
    return {
        **job_rows(),
        **python_rows(),
        **checking_rows(),
        **log_rows(),
        **{row: plan for name, corpus in EXAMPLE_GRAMMARS.items() for row, plan in grammar_rows(name, corpus).items()},
        "threads-large": scaling("`access-log`, ten times the size", "large-access.log", 1.9),
        **figure_rows(large_grammar),
        **{f"threads-{name}": scaling(f"`{name}`", corpus) for name, corpus in SCALED.items()},
        "threads-access-to-jsonl": scaling("`access-log` to JSONL", "access.log", to="jsonl"),
    }
