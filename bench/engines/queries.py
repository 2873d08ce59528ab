"""What the engines are told about the corpora. They get every type, so they spend no time on inference."""

import csv
from dataclasses import dataclass
from typing import Any, Callable

THREADS = 2

# "text", "int", "float", "bool", "date" or "time"; a dict for a struct; a list of one type for a list.
Type = Any
Work = Callable[[], object]

# As a CSV reader with a space for its delimiter sees a line.
ACCESS_CELLS = {"client": "text", "ident": "text", "user": "text", "time": "text", "zone": "text", "request": "text",
                "status": "int", "bytes": "int", "referer": "text", "agent": "text"}
ORDERS = {"order_id": "int", "customer_id": "int", "ordered_at": "time", "ship_date": "date", "sku": "text",
          "quantity": "int", "price": "float", "country": "text", "status": "text", "note": "text"}
EVENTS: dict[str, Type] = {
    "id": "int", "time": "time", "type": "text",
    "actor": {"id": "int", "admin": "bool", "name": "text", "address": "text", "roles": ["text"]},
    "request": {"path": "text", "status": "int", "headers": {"host": "text", "etag": "text", "length": "int"}},
    "items": [{"id": "int", "price": "float", "name": "text", "sizes": ["int"]}],
    "error": {"code": "int", "type": "text"},
    "message": "text", "tags": ["text"], "trace": "text", "seconds": "float", "cached": "bool",
    "place": {"lat": "float", "lon": "float"},
}
JSON_QUERIES: dict[str, dict[str, Type]] = {
    "events": EVENTS,
    "two-fields": {"id": "int", "type": "text"},
    "three-fields": {"id": "int", "type": "text", "actor": {"name": "text"}},
}


@dataclass(frozen=True)
class Job:
    query: str  # access, access-errors, orders, csv-text, or one of JSON_QUERIES
    source: str
    output: str
    zstd_level: int

    @property
    def to_parquet(self) -> bool:
        return self.output.endswith(".parquet")

    def csv_columns(self) -> dict[str, str]:
        if self.query == "orders":
            return ORDERS
        with open(self.source, newline="") as file:
            return dict.fromkeys(next(csv.reader(file)), "text")


def spell(type: Type, scalars: dict[str, Any], struct: Callable[[dict[str, Any]], Any],
          list_of: Callable[[Any], Any]) -> Any:
    """The type in an engine's own terms."""
    if isinstance(type, dict):
        return struct({name: spell(member, scalars, struct, list_of) for name, member in type.items()})
    return list_of(spell(type[0], scalars, struct, list_of)) if isinstance(type, list) else scalars[type]


def sql_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
