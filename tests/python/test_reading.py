"""Sources, keywords and values."""

import doctest
import gzip
import io
import json
import os
import pickle
import subprocess
from datetime import date, datetime, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest

import shiftwork

ROOT = Path(__file__).resolve().parents[2]
NESTED = [
    {"id": 1, "ok": True, "who": {"name": "é", "roles": ["a", None]}, "items": [{"n": [1, 2]}, {"n": []}], "x": 0.5},
    {"id": None, "ok": None, "who": None, "items": None, "x": None},
    {"id": -2**63, "ok": False, "who": {"name": None, "roles": []}, "items": [None, {"n": None}], "x": 3.0},
]


def json_lines(records: list[Any]) -> bytes:
    return "".join(json.dumps(record) + "\n" for record in records).encode()


class Unseekable:
    def __init__(self, data: bytes) -> None:
        self.read = io.BytesIO(data).read


def test_the_documented_examples(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    result = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, optionflags=doctest.ELLIPSIS)
    assert result.attempted > 10 and result.failed == 0


def test_every_consumer_gets_the_same_nested_values() -> None:
    expected = 700 * NESTED
    records = shiftwork.read(json_lines(expected), format="jsonl", block_size=4096, threads=3)
    assert list(records) == expected
    table = pyarrow.table(records)
    table.validate(full=True)
    assert table.to_pylist() == expected
    assert polars.DataFrame(records).to_dicts() == expected
    assert duckdb.sql("FROM records").fetchall() == [tuple(record.values()) for record in expected]
    assert pandas.DataFrame.from_arrow(records)["x"].sum() == 700 * 3.5
    assert pyarrow.schema(records.schema) == table.schema
    assert records.schema["who"] == "struct<name: text, roles: list<text>>"


def test_dicts_hold_dates_times_and_decimals() -> None:
    text = b"day,utc,local,price\n"
    text += b"1969-12-31,2024-03-01T10:00:00.000001+02:00,2024-03-01 10:00:00,-12345678901234567890.12\n"
    records = shiftwork.read(text, format="csv", types=["auto", "price:decimal(30,2)"])
    assert list(records) == pyarrow.table(records).to_pylist() == [{
        "day": date(1969, 12, 31), "utc": datetime(2024, 3, 1, 8, 0, 0, 1, timezone.utc),
        "local": datetime(2024, 3, 1, 10), "price": Decimal("-12345678901234567890.12")}]


@pytest.mark.filterwarnings("ignore::shiftwork.ParseWarning")
def test_dicts_equal_pyarrows_for_every_built_in_format() -> None:
    samples = sorted(ROOT.glob("corpora/*/sample.*"))
    assert len(samples) >= 10
    for sample in samples:
        records = shiftwork.read(sample, format=sample.parent.name)
        table = pyarrow.table(records)
        table.validate(full=True)
        assert table.num_rows > 0, sample
        if "timestamp[ns" not in str(table.schema):
            assert list(records) == table.to_pylist(), sample


def test_dicts_say_when_they_lose_nanoseconds() -> None:
    with pytest.warns(shiftwork.ParseWarning, match="nanoseconds"):
        records = list(shiftwork.read(b'{"at":"2024-03-01T10:00:00.123456789Z"}', "jsonl"))
    assert records == [{"at": datetime(2024, 3, 1, 10, 0, 0, 123456, timezone.utc)}]


def test_every_kind_of_source(tmp_path: Path) -> None:
    for number in (2, 1):
        (tmp_path / "deep").mkdir(exist_ok=True)
        (tmp_path / f"deep/{number}.gz").write_bytes(gzip.compress(b'{"n":%d}\n' % number))
    (tmp_path / "[odd].txt").write_bytes(b'{"n":3}\n')
    skipped = io.BytesIO(b'no\n{"n":4}\n')
    skipped.readline()
    sources: list[tuple[Any, list[int]]] = [
        (tmp_path / "deep", [1, 2]), (f"{tmp_path}/*/*.gz", [1, 2]), (f"{tmp_path}/**", [3, 1, 2]),
        (str(tmp_path / "[odd].txt"), [3]), (skipped, [4]), (bytearray(b'{"n":5}'), [5]),
        ([tmp_path / "[odd].txt", b'{"n":6}\n', gzip.open(tmp_path / "deep/1.gz"), open(tmp_path / "deep/2.gz", "rb")],
         [3, 6, 1, 2]),
    ]
    for source, numbers in sources:
        records = shiftwork.read(source, format="jsonl")
        assert [[record["n"] for record in records] for _ in range(2)] == [numbers, numbers], source


def test_a_stream_is_read_once_however_often_its_columns_are_asked_for(orders: Path) -> None:
    records = shiftwork.read(Unseekable(orders.read_bytes()))
    assert records.schema.names == ["id", "total"]
    pyarrow.RecordBatchReader.from_stream(records).close()
    assert duckdb.sql("SELECT count(*), sum(id) FROM records").fetchall() == [(2000, 1999000)]
    with pytest.raises(shiftwork.Error, match="only once"):
        list(records)


def test_reads_of_one_file_object_may_overlap(orders: Path) -> None:
    records = shiftwork.read(orders.open("rb"), format="csv")
    assert [(left["id"], right["id"]) for left, right in zip(records, records)] == [(n, n) for n in range(2000)]


def test_batches_outlive_their_records(orders: Path) -> None:
    reader = pyarrow.RecordBatchReader.from_stream(shiftwork.read(orders.read_bytes(), format="csv"))
    allocated = pyarrow.total_allocated_bytes()
    batches = list(reader)
    del reader
    pyarrow.table(shiftwork.read(b"id,total\n" + 2000 * b"7,7.5\n", format="csv"))
    assert pyarrow.total_allocated_bytes() == allocated
    assert pyarrow.Table.from_batches(batches)["id"].to_pylist() == list(range(2000))


def test_keywords_are_the_flags() -> None:
    text = b"1;NA\n2;x\n3;y\n"
    records = shiftwork.read(text, "csv", delimiter=";", no_header=True, trim=False, null=["NA"], limit=2, skip=None,
                             types={"column_1": "float"})
    assert list(records) == [{"column_1": 1.0, "column_2": None}, {"column_1": 2.0, "column_2": "x"}]
    assert list(shiftwork.read(b'"a,b",c\n1,2\n', "csv", select=["a,b"], types=None)) == [{"a,b": "1"}]
    assert list(shiftwork.read(b"ID PLUS NUM\n", "expression", from_="names")) == [{"text": "ID PLUS NUM"}]


def test_convert_writes_what_the_command_writes(orders: Path, tmp_path: Path, program: str) -> None:
    stats = shiftwork.convert(orders, tmp_path / "ours.parquet", threads=2)
    subprocess.run([program, "parse", "csv", orders, "--types=auto", "-qo", tmp_path / "its.parquet",
                    f"--stats-json={tmp_path}/stats"], check=True)
    assert (tmp_path / "ours.parquet").read_bytes() == (tmp_path / "its.parquet").read_bytes()
    assert stats.keys() == json.loads((tmp_path / "stats").read_text()).keys() and stats["written"] == 2000
    assert pyarrow.parquet.read_table(tmp_path / "ours.parquet").equals(pyarrow.table(shiftwork.read(orders)))


def test_a_compiled_format_can_be_pickled() -> None:
    format = shiftwork.compile("%token N /[0-9]+/ as int\n%%\nline : n=N ;")
    assert list(shiftwork.read(b"7\n", pickle.loads(pickle.dumps(format)))) == [{"n": 7}]


def test_a_name_that_is_not_utf8(tmp_path: Path) -> None:
    path = tmp_path / os.fsdecode(b"caf\xe9.jsonl")
    path.write_text('{"n":1}\n')
    assert list(shiftwork.read(path)) == [{"n": 1}]


def test_progress_only_on_request(orders: Path, capfd: pytest.CaptureFixture[str]) -> None:
    seen: list[shiftwork.Progress] = []
    list(shiftwork.read(orders, progress=seen.append))
    assert seen[-1] == (orders.stat().st_size, orders.stat().st_size, 2000, 0)
    assert capfd.readouterr() == ("", "")
    shiftwork.convert(orders, None, progress=True)
    assert "100%  2,000 records" in capfd.readouterr().err
