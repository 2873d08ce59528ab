"""The number of records and a hash of their values, by which the contenders' results are compared.

The hash does not depend on the order of the records or on how a value is spelled, and a missing value equals an
empty text or a zero, since ClickHouse writes those. It also keeps the `-` of a missing referer.
"""

import json
from typing import Any

from .queries import sql_text
from .with_duckdb import columns, connect


def texts(*names: str) -> list[str]:
    return [f"coalesce({name}::VARCHAR, '')" for name in names]


def numbers(*names: str) -> list[str]:
    return [f"coalesce({name}::DOUBLE, 0)" for name in names]


def times(*names: str) -> list[str]:
    return [f"coalesce(epoch_ms({name}::TIMESTAMPTZ), 0)" for name in names]


VALUES = {
    "access": texts("client", "ident", '"user"', "method", "path", "protocol", "nullif(referer, '-')", "agent")
    + numbers("status", "bytes") + times("time"),
    "access-errors": texts("path") + times("time"),
    "orders": texts("sku", "country", "status", "note") + numbers("order_id", "customer_id", "quantity", "price")
    + times("ordered_at", "ship_date"),
    "csv-text": ["list_transform([*COLUMNS(*)], lambda cell: coalesce(cell, ''))"],
    "events": texts("type", "actor.name", "actor.roles[1]", "request.headers.host", "message", "tags[2]", "error.type")
    + numbers("id", "request.status", "len(items)", "items[2].price", "items[1].sizes[1]", "seconds", "place.lon")
    + times("time"),
    "two-fields": texts("type") + numbers("id"),
    "three-fields": texts("type", '"actor.name"') + numbers("id"),
}


def digest(connection: Any, query: str, records: str) -> str:
    statement = f"SELECT count(*), sum(hash({', '.join(VALUES[query])})) FROM {records}"
    return "{} {}".format(*connection.execute(statement).fetchone())


def of_files(query: str, paths: list[str]) -> str:
    files = "[" + ", ".join(map(sql_text, paths)) + "]"
    if paths[0].endswith(".parquet"):
        return digest(connect(), query, f"read_parquet({files})")
    # The JSON outputs are flat. Their values are read as text, so that no type is guessed from a sample.
    with open(paths[0]) as file:
        cells = columns(dict.fromkeys(json.loads(file.readline()), "text"))
    return digest(connect(), query, f"read_json({files}, format='newline_delimited', {cells})")


def of_table(query: str, table: object) -> str:
    connection = connect()
    connection.register("records", table)
    return digest(connection, query, "records")
