"""The jobs in Polars, with its streaming engine."""

import importlib
from typing import Any

from .queries import ACCESS_CELLS, EVENTS, JSON_QUERIES, Job, Type, Work, spell

polars = importlib.import_module("polars")
SCALARS = {"text": polars.String, "int": polars.Int64, "float": polars.Float64, "bool": polars.Boolean,
           "date": polars.Date, "time": polars.Datetime("ms")}


def schema(types: dict[str, Type]) -> dict[str, Any]:
    return {name: spell(type, SCALARS, polars.Struct, polars.List) for name, type in types.items()}


def scan_access_log(job: Job) -> Any:
    column = polars.col
    lines = polars.scan_csv(job.source, separator=" ", has_header=False, null_values="-", schema=schema(ACCESS_CELLS))
    time = (column("time") + column("zone")).str.to_datetime("[%d/%b/%Y:%H:%M:%S%z]", time_unit="ms")
    request = column("request").str.split_exact(" ", 2).struct.rename_fields(["method", "path", "protocol"])
    if job.query == "access-errors":
        return lines.filter(column("status") >= 500).select(time, request.struct.field("path"))
    return lines.select("client", "ident", "user", time, request, "status", "bytes", "referer", "agent").unnest(
        "request")


def scan(job: Job) -> Any:
    if job.query.startswith("access"):
        return scan_access_log(job)
    if job.query not in JSON_QUERIES:
        return polars.scan_csv(job.source, schema=schema(job.csv_columns()))
    if job.query == "events":
        # Converting the time afterwards halves the time of the whole read.
        events = polars.scan_ndjson(job.source, schema=schema(EVENTS | {"time": "text"}))
        return events.with_columns(polars.col("time").str.to_datetime("%Y-%m-%dT%H:%M:%S%.3fZ"))
    records = polars.scan_ndjson(job.source, schema=schema(JSON_QUERIES[job.query]))
    if job.query == "three-fields":
        return records.select("id", "type", polars.col("actor").struct.field("name").alias("actor.name"))
    return records


def prepare(job: Job) -> Work:
    polars.LazyFrame({"warm": [1]}).sum().collect()
    if job.to_parquet:
        return lambda: scan(job).sink_parquet(job.output, compression="zstd", compression_level=job.zstd_level)
    return lambda: scan(job).sink_ndjson(job.output)
