"""Every row of the report, with its target."""

from pathlib import Path
from typing import Callable, Optional

from .contenders import Contenders
from .machine import cpu_field
from .measure import Contender
from .rows import Row, Skipped, parquet_size, peak_memory, ratio, serial_share, start_up, table_size

KERNEL_FLAGS = {"avx512": "avx512_vbmi2", "avx2": "avx2"}
SCALED = "expression.tok sql.tok expression sql access-log jsonl json csv syslog logfmt java-log xml pattern".split()


def checking(title: str, target: float, corpus: str, peer: Callable[[Contenders, str], Contender], *flags: str) -> Row:
    return ratio(title, target, lambda c: (c.shiftwork(corpus, *flags), peer(c, corpus)))


def with_kernel(kernel: str, target: float) -> Row:
    def pair(c: Contenders) -> tuple[Contender, Contender]:
        if kernel in KERNEL_FLAGS and KERNEL_FLAGS[kernel] not in cpu_field("flags").split():
            raise Skipped(f"the processor lacks {kernel}")
        return c.shiftwork("access-log", f"--kernel={kernel}"), c.bison("access-log")

    return ratio(f"access log, {kernel} kernel", target, pair)


def two_fields(title: str, corpus: str) -> Row:
    return ratio(f"{title}, two fields to JSONL", 1.5, lambda c: (
        c.shiftwork(corpus, "--select=" + ",".join(c.two_fields(corpus)), to="jsonl", threads=2),
        c.duckdb_two_fields(corpus)))


def csv_to_jsonl(title: str, corpus: str) -> Row:
    return ratio(f"{title} to JSONL", 4, lambda c: (c.shiftwork(corpus, to="jsonl", threads=2), c.duckdb_csv(corpus)))


def access_log_to(title: str, to: str, target: float) -> Row:
    return ratio(f"access log to {title}", target,
                 lambda c: (c.shiftwork("access-log", to=to, threads=2), c.duckdb_access_log(to)))


def scaling(corpus: str, to: str = "none") -> Row:
    return ratio(corpus if to == "none" else f"{corpus} to {to}", 1.8,
                 lambda c: (c.shiftwork(corpus, to=to, threads=2), c.shiftwork(corpus, to=to)), "itself on 1 thread")


def all_rows(large_grammar: Optional[Path]) -> dict[str, Row]:
    bison, simdjson = Contenders.bison, Contenders.simdjson
    return {
        "expression-tokens": checking("expression tokens", 16, "expression.tok", bison),
        "sql-tokens": ratio("SQL tokens, tuned on other queries", 8, lambda c: (c.tuned_sql(), c.bison("sql.tok"))),
        "sql-displacement": checking("SQL tokens, displacement tables", 1.5, "sql.tok", bison,
                                     "--table-encoding=displacement"),
        "sql-auto": ratio("SQL tokens, auto tables", 0.9,
                          lambda c: (c.shiftwork("sql.tok"), c.fastest_encoding("sql.tok")), "its fastest encoding"),
        "sql-profile": ratio("SQL tokens, profile", 1, lambda c: (c.profile("sql.tok"), c.bison("sql.tok"))),
        "sql-text": checking("SQL text", 3, "sql", bison),
        "calculator": checking("calculator", 1.5, "calculator", bison),
        "access-avx512": with_kernel("avx512", 9),
        "access-avx2": with_kernel("avx2", 5),
        "access-portable": with_kernel("portable", 5),
        "access-pcre2": checking("access log", 2, "access-log", Contenders.pcre2),
        "access-re2c": checking("access log", 2, "access-log", Contenders.re2c),
        "access-dirty": ratio("access log with 10% bad lines", 0.5, lambda c: (
            c.shiftwork("access-log-dirty"), c.shiftwork("access-log")), "itself on the clean log"),
        "access-gzip": ratio("gzipped access log", 1, lambda c: (
            c.shiftwork("access-log.gz", threads=2), c.gzip("access-log.gz"))),
        "access-jsonl": access_log_to("JSONL", "jsonl", 6),
        "access-parquet": access_log_to("Parquet", "parquet", 3),
        "pattern": checking("a pattern: layout", 1.5, "pattern", Contenders.pcre2),
        "jsonl-bison": checking("JSON lines", 4, "jsonl", bison),
        "jsonl-simdjson": checking("JSON lines", 1, "jsonl", simdjson),
        "jsonl-select": two_fields("JSON lines", "jsonl"),
        "jsonl-irregular-bison": checking("irregular JSON lines", 4, "jsonl-irregular", bison),
        "jsonl-irregular-simdjson": checking("irregular JSON lines", 1, "jsonl-irregular", simdjson),
        "jsonl-irregular-select": two_fields("irregular JSON lines", "jsonl-irregular"),
        "csv-jsonl": csv_to_jsonl("CSV", "csv"),
        "csv-irregular-jsonl": csv_to_jsonl("irregular CSV", "csv-irregular"),
        **{f"threads-{corpus}": scaling(corpus) for corpus in SCALED},
        "threads-access-jsonl": scaling("access-log", "jsonl"),
        "threads-access-large": scaling("access-log-tenfold"),
        "start-up": start_up,
        "parquet-size": parquet_size,
        "table-size": table_size(large_grammar),
        "serial-none": serial_share("access log, no output", "access-log", "none"),
        "serial-jsonl": serial_share("access log to a JSONL file", "access-log", "jsonl"),
        "serial-parquet": serial_share("access log to a Parquet file", "access-log", "parquet"),
        "memory-file": peak_memory(1, piped=False),
        "memory-pipe": peak_memory(1, piped=True),
        "memory-large-file": peak_memory(10, piped=False),
        "memory-large-pipe": peak_memory(10, piped=True),
    }
