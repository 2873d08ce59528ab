"""Reading a corpus into a table in memory. As shiftwork does, the peers infer the types where they can."""

from importlib import import_module
from typing import Any

from .queries import ACCESS_CELLS, THREADS, Job, Work


def arrow() -> Any:
    pyarrow = import_module("pyarrow")
    pyarrow.set_cpu_count(THREADS)
    # Its first table makes pyarrow import pandas.
    pyarrow.table({"warm": [1]})
    return pyarrow


def with_shiftwork(job: Job) -> Work:
    pyarrow, shiftwork = arrow(), import_module("shiftwork")
    format = {"orders": "csv", "events": "jsonl", "access": "access-log"}[job.query]
    return lambda: pyarrow.table(shiftwork.read(job.source, format=format, threads=THREADS))


def with_pyarrow(job: Job) -> Work:
    arrow()
    read = import_module("pyarrow.csv").read_csv if job.query == "orders" else import_module("pyarrow.json").read_json
    return lambda: read(job.source)


def with_polars(job: Job) -> Work:
    polars = import_module("polars")
    polars.LazyFrame({"warm": [1]}).sum().collect()
    if job.query == "orders":
        return lambda: polars.read_csv(job.source, try_parse_dates=True)
    return lambda: polars.read_ndjson(job.source, infer_schema_length=1000)


def with_pandas(job: Job) -> Work:
    pandas = import_module("pandas")

    def read() -> object:
        lines = pandas.read_csv(job.source, sep=" ", names=list(ACCESS_CELLS), na_values="-", keep_default_na=False)
        lines["time"] = pandas.to_datetime(lines["time"] + lines.pop("zone"), format="[%d/%b/%Y:%H:%M:%S%z]")
        lines[["method", "path", "protocol"]] = lines.pop("request").str.split(" ", n=2, expand=True)
        return lines

    return read
