"""The jobs in DuckDB."""

import importlib
from typing import Any

from .queries import ACCESS_CELLS, JSON_QUERIES, THREADS, Job, Type, Work, spell, sql_text

SCALARS = {"text": "VARCHAR", "int": "BIGINT", "float": "DOUBLE", "bool": "BOOLEAN", "date": "DATE",
           "time": "TIMESTAMP"}
TIME = "strptime(time || zone, '[%d/%b/%Y:%H:%M:%S%z]')::TIMESTAMP AS time"


def connect() -> Any:
    connection = importlib.import_module("duckdb").connect(config={"threads": THREADS})
    connection.execute("SET enable_progress_bar = false; SET TimeZone = 'UTC'")
    return connection


def columns(types: dict[str, Type]) -> str:
    def struct(members: dict[str, str]) -> str:
        return "STRUCT(" + ", ".join(f'"{name}" {type}' for name, type in members.items()) + ")"

    spelled = {name: spell(type, SCALARS, struct, "{}[]".format) for name, type in types.items()}
    return "columns={" + ", ".join(f"'{name}': '{type}'" for name, type in spelled.items()) + "}"


def select(job: Job) -> str:
    source = sql_text(job.source)
    if job.query in JSON_QUERIES:
        fields = 'id, type, actor.name AS "actor.name"' if job.query == "three-fields" else "*"
        return (f"SELECT {fields} FROM read_json({source}, format='newline_delimited', "
                f"{columns(JSON_QUERIES[job.query])})")
    read_csv = f"""read_csv({source}, auto_detect=false, quote='"', escape='"'"""
    if not job.query.startswith("access"):
        return f"FROM {read_csv}, header=true, {columns(job.csv_columns())})"
    lines = f"{read_csv}, header=false, delim=' ', nullstr='-', {columns(ACCESS_CELLS)})"
    if job.query == "access-errors":
        return f"SELECT {TIME}, split_part(request, ' ', 2) AS path FROM {lines} WHERE status >= 500"
    return (f"SELECT client, ident, user, {TIME}, parts[1] AS method, parts[2] AS path, parts[3] AS protocol, status, "
            f"bytes, referer, agent FROM (SELECT *, string_split(request, ' ') AS parts FROM {lines})")


def prepare(job: Job) -> Work:
    connection = connect()
    settings = f"parquet, COMPRESSION zstd, COMPRESSION_LEVEL {job.zstd_level}" if job.to_parquet else "json"
    return lambda: connection.execute(f"COPY ({select(job)}) TO {sql_text(job.output)} (FORMAT {settings})")
