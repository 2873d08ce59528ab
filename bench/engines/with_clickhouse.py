"""The jobs in ClickHouse, embedded as chdb. A missing value takes its type's default, which is faster than null."""

import importlib

from .queries import ACCESS_CELLS, JSON_QUERIES, THREADS, Job, Type, Work, spell, sql_text

SCALARS = {"text": "String", "int": "Int64", "float": "Float64", "bool": "Bool", "date": "Date32",
           "time": "DateTime64(3, 'UTC')"}
TIME = "parseDateTime(concat(time, zone), '[%d/%b/%Y:%H:%i:%S%z]', 'UTC')"


def members(types: dict[str, str]) -> str:
    return ", ".join(f"`{name}` {type}" for name, type in types.items())


def file(job: Job, format: str, types: dict[str, Type]) -> str:
    spelled = {name: spell(type, SCALARS, lambda inner: f"Tuple({members(inner)})", "Array({})".format)
               for name, type in types.items()}
    return f"file({sql_text(job.source)}, {format}, {sql_text(members(spelled))})"


def select(job: Job) -> str:
    if job.query in JSON_QUERIES:
        fields = "id, type, actor.name" if job.query == "three-fields" else "*"
        return f"SELECT {fields} FROM {file(job, 'JSONEachRow', JSON_QUERIES[job.query])}"
    if not job.query.startswith("access"):
        return f"SELECT * FROM {file(job, 'CSVWithNames', job.csv_columns())}"
    lines = f"(SELECT *, {TIME} AS moment, splitByChar(' ', request) AS parts FROM {file(job, 'CSV', ACCESS_CELLS)})"
    if job.query == "access-errors":
        return f"SELECT moment AS time, parts[2] AS path FROM {lines} WHERE status >= 500"
    return ("SELECT client, ident, user, toDateTime64(moment, 3, 'UTC') AS time, parts[1] AS method, parts[2] AS path, "
            f"parts[3] AS protocol, status, bytes, referer, agent FROM {lines}")


def prepare(job: Job) -> Work:
    session = importlib.import_module("chdb.session").Session()
    settings = {
        "max_threads": THREADS,
        "max_parsing_threads": THREADS,
        "output_format_parquet_compression_method": "'zstd'",
        "output_format_compression_level": job.zstd_level,
        "output_format_json_quote_64bit_integers": 0,
        "output_format_json_escape_forward_slashes": 0,
    }
    if job.query == "events":
        settings["date_time_input_format"] = "'best_effort'"
    if job.query.startswith("access"):
        settings |= {"format_csv_delimiter": "' '", "format_csv_null_representation": "'-'",
                     "input_format_csv_allow_whitespace_or_tab_as_delimiter": 1}
    for name, value in settings.items():
        session.query(f"SET {name} = {value}")
    target = f"file({sql_text(job.output)}, {'Parquet' if job.to_parquet else 'JSONEachRow'})"
    return lambda: session.query(f"INSERT INTO FUNCTION {target} {select(job)}")
