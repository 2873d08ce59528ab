"""Runs the SQL query on standard input in DuckDB, and prints its rows as JSON lines."""

import sys

import duckdb

connection = duckdb.connect(config={"autoinstall_known_extensions": False})
for (row,) in connection.execute(f"SELECT to_json(whole_row) FROM ({sys.stdin.read()}) AS whole_row").fetchall():
    sys.stdout.buffer.write(row.encode() + b"\n")
