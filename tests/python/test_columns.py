"""Typed Parquet from the program, as pyarrow and DuckDB read it, against the records it was made from."""

import datetime as dt
import json
import random
import re
import subprocess
from decimal import Decimal
from pathlib import Path
from typing import Any, Callable

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

SAMPLE = 10_000  # the records from which types are first guessed
UTC = dt.timezone.utc
Parse = Callable[..., "subprocess.CompletedProcess[bytes]"]


@pytest.fixture
def parse(program: str, tmp_path: Path) -> Parse:
    def run(*words: str, piped: bytes = b"", status: int = 0, command: str = "parse") -> Any:
        done = subprocess.run([program, command, *words, "-q"], input=piped, capture_output=True, cwd=tmp_path)
        assert done.returncode == status, done.stderr.decode()
        return done
    return run


def table_of(done: "subprocess.CompletedProcess[bytes]") -> pa.Table:
    return pq.read_table(pa.BufferReader(done.stdout))


def lines_of(records: list[Any]) -> bytes:
    return "".join(json.dumps(record, default=lambda value: value.isoformat()) + "\n" for record in records).encode()


def random_type(rng: random.Random, depth: int) -> pa.DataType:
    if depth > 0 and rng.random() < 0.6:
        names = rng.sample(["a", "bb", "é", "a.b", 'q"', "a rather long name of a key", "k\\n"], rng.randint(1, 3))
        if rng.random() < 0.5:
            return pa.struct([(name, random_type(rng, depth - 1)) for name in names])
        return pa.list_(random_type(rng, depth - 1))
    return rng.choice([pa.int64(), pa.float64(), pa.bool_(), pa.string(), pa.date32(), pa.timestamp("us"),
                       pa.timestamp("us", "UTC")])


def random_value(rng: random.Random, type: pa.DataType, gaps: float) -> Any:
    if rng.random() < gaps:
        return None
    if pa.types.is_struct(type):
        return {field.name: random_value(rng, field.type, gaps) for field in type}
    if pa.types.is_list(type):
        return [random_value(rng, type.value_type, gaps) for _ in range(rng.choice([1, 2] + [0, 0, 3] * (gaps > 0)))]
    if type == pa.int64():
        return rng.randrange(-1 << 63, 1 << 63) >> rng.choice([0, 20, 50, 60, 60, 60])
    if type == pa.float64():
        return rng.choice([rng.random() * 10.0 ** rng.randint(-20, 20), rng.randint(-9999, 9999) / 100, 0.5])
    if type == pa.bool_():
        return rng.random() < 0.5
    if type == pa.string():
        return "x" * (gaps == 0) + "".join(rng.choices('xy "\\\né😀', k=rng.choice([0, 1, 1, 8, 17, 40])))
    since = dt.timedelta(days=rng.randrange(3_000_000), microseconds=rng.randrange(86_400 * 10**6))
    time = dt.datetime(1, 1, 2) + since
    return time.date() if type == pa.date32() else time.replace(tzinfo=UTC if type.tz else None)


def scrambled(rng: random.Random, value: Any) -> Any:
    """With its keys in any order, and some that are null left out."""
    if isinstance(value, list):
        return [scrambled(rng, item) for item in value]
    if not isinstance(value, dict):
        return value
    members = rng.sample(list(value.items()), len(value))
    return {name: scrambled(rng, member) for name, member in members if member is not None or rng.random() < 0.5}


@pytest.mark.parametrize("seed", range(6))
def test_random_nested_records_come_back(parse: Parse, tmp_path: Path, seed: int) -> None:
    rng = random.Random(seed)
    schema = pa.schema([(f"c{number}", random_type(rng, 4)) for number in range(6)])
    records = [{field.name: random_value(rng, field.type, gaps) for field in schema} for gaps in [0] + [0.2] * 150]
    text = lines_of(records[:1] + [scrambled(rng, record) for record in records[1:]])
    (tmp_path / "in").write_bytes(text)
    parse("jsonl", "in", "--types", "auto", "-o", "out.parquet")
    path = tmp_path / "out.parquet"
    expected = pa.Table.from_pylist(records, schema)
    assert pq.read_table(path).equals(expected)
    assert duckdb.sql(f"FROM '{path}'").to_arrow_table().cast(schema).equals(expected)

    parse("jsonl", "in", "-o", "types", command="schema")
    for flags in (["--types=auto", "-j3", "--block-size=700"], ["--types=auto", "--kernel=reference"],
                  ["--types=@types"], ["--types=auto", "--where=true"]):
        assert parse("jsonl", "--to=parquet", *flags, piped=text).stdout == path.read_bytes(), flags


def oracle(cells: list[str]) -> tuple[pa.DataType, list[Any]]:
    """The rules of docs/types.md for a column of a CSV, said plainly."""
    values = [cell for cell in cells if cell not in ("", "NA", "N/A", "NULL", "null", "\\N", "-")]

    def all_are(pattern: str) -> bool:
        return bool(values) and all(re.fullmatch(pattern, value) for value in values)

    def as_type(type: pa.DataType, read: Callable[[str], Any]) -> tuple[pa.DataType, list[Any]]:
        return type, [read(cell) if cell in values else None for cell in cells]

    whole, clock = r"-?(0|[1-9]\d*)", r"\d{4}-\d\d-[012]\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?"
    if all_are("(?i)true|false"):
        return as_type(pa.bool_(), lambda cell: cell.lower() == "true")
    if all_are(whole) and all(-1 << 63 <= int(value) < 1 << 63 for value in values):
        return as_type(pa.int64(), int)
    if all_are(whole + r"(\.\d+)?(e-?\d+)?") and all(Decimal(repr(float(value))) == Decimal(value) and
                                                     ("e" in value or abs(float(value)) < 2**53) for value in values):
        return as_type(pa.float64(), float)
    if all_are(whole + r"(\.\d+)?"):
        scale = max(len(value.partition(".")[2]) for value in values)
        if scale + max(len(value.partition(".")[0].lstrip("-0")) for value in values) <= 38:
            return as_type(pa.decimal128(38, scale), Decimal)
    if all_are(r"\d{4}-\d\d-[012]\d"):
        return as_type(pa.date32(), dt.date.fromisoformat)
    if all_are(clock) or all_are(clock + r"(Z|[+-]\d\d:\d\d)"):
        return as_type(pa.timestamp("us", None if all_are(clock) else "UTC"), dt.datetime.fromisoformat)
    for settles, form in ((r"1[3-9]/.*", "%d/%m/%Y"), (r".*/1[3-9]/.*", "%m/%d/%Y")):
        if all_are(r"\d+/\d+/\d{4}") and all_are(rf"{settles}|0?\d/0?\d/.*") and not all_are(r"0?\d/0?\d/.*"):
            return as_type(pa.date32(), lambda cell: dt.datetime.strptime(cell, form).date())
    return pa.string(), [cell or None for cell in cells]


FAMILIES = [["0", "-7", "123456789012", "9007199254740993", "-9223372036854775808", "9223372036854775808", "007", "+1"],
            ["1", "2.5", "-0.125", "1e5", "0.30000000000000004", "12345678.12345678912345", "1e999", "00.5", "9" * 39],
            ["true", "FALSE", "True", "yes", "1"],
            ["2024-02-29", "0001-01-01", "2023-02-30", "2024-03-01 10:00:00"],
            ["2024-03-01 10:00:00", "1969-12-21T23:59:59.25", "2024-03-01T10:00", "2024-03-01T10:00:00Z"],
            ["2024-03-01T10:00:00Z", "2024-03-01 10:00:00.123456+05:30", "9000-01-01T00:00:00-01:00"],
            ["03/04/2024", "3/4/2024", "13/04/2024", "04/15/2024"]]


def test_inferred_types_are_the_oracles(parse: Parse) -> None:
    rng = random.Random(1)
    columns = []
    for _ in range(600):
        spellings = rng.sample(rng.choice(FAMILIES), rng.randint(1, 3))
        spellings += rng.sample(["", "NA", "N/A", "NULL", "null", "\\N", "-", "x", "1"], rng.randint(0, 2))
        columns.append(rng.choices(spellings, k=6))
    rows = [[f"c{number}" for number in range(len(columns))], *zip(*columns)]
    text = "".join(",".join(row) + "\n" for row in rows).encode()
    table = table_of(parse("csv", "--delimiter=,", "--types=auto", "--to=parquet", "--block-size=64", piped=text))
    for cells, column in zip(columns, table.columns, strict=True):
        assert (column.type, column.to_pylist()) == oracle(cells), cells


@pytest.mark.parametrize("early, late, type", [
    (1, 2.5, pa.float64()), (1, "NA", pa.int64()), (1.5, 2**60, pa.decimal128(38, 1)),
    (None, [1], pa.list_(pa.int64())),
    ({"a": 1}, {"b": None}, pa.struct({"a": pa.int64(), "b": pa.string()})), ([1], ["01"], pa.list_(pa.string())),
    ("-", 3, pa.int64()), ("1/2/2024", "13/2/2024", pa.date32()), ({}, {"a": True}, pa.struct({"a": pa.bool_()})),
    ("2024-03-01T10:00:00Z", "2024-03-01T10:00:00.123456789Z", pa.timestamp("ns", "UTC"))])
def test_a_late_value_changes_the_type(parse: Parse, tmp_path: Path, early: Any, late: Any, type: pa.DataType) -> None:
    text = b"{\n" + lines_of([{"v": early}]) * SAMPLE + lines_of([{"v": late}])
    guessed = parse("jsonl", "--types=auto", "-o", "out.parquet", "--block-size=4K", piped=text, status=1)
    assert guessed.stderr.count(b": rejected: ") == 1
    table = pq.read_table(tmp_path / "out.parquet")
    assert (table.schema, len(table)) == (pa.schema({"v": type}), SAMPLE + 1)
    assert table["v"][-1].is_valid == (late != "NA")


def test_a_late_fraction_widens_an_untyped_column(parse: Parse, tmp_path: Path) -> None:
    # Long enough for a pipe to be kept on the disk.
    text = b'{"v":1,"w":1,"pad":"%s"}\n' % (b"x" * 500) * SAMPLE + b'{"v":2.5,"w":"two"}\n'
    (tmp_path / "in").write_bytes(text)
    done = parse("jsonl", "-o", "out.parquet", piped=text)
    assert b"1 value of 'w' did not fit" in done.stderr and b"'v'" not in done.stderr
    table = pq.read_table(tmp_path / "out.parquet")
    assert (sum(table["v"].to_pylist()), table["_extra"][-1].as_py()) == (10002.5, '{"w":"two"}')
    assert parse("jsonl", "in", "--to=parquet").stdout == (tmp_path / "out.parquet").read_bytes()
    shard = parse("jsonl", "in", "--to=parquet", "--shard=9/9")
    assert re.search(b"1 value of 'v' did not fit .* a shard", shard.stderr)


def test_named_types_and_every_encoding(parse: Parse, tmp_path: Path) -> None:
    rng = random.Random(2)
    count = 3000
    expected = pa.table({
        "running": [10**12 + 3 * row for row in range(count)],
        "codes": [rng.randrange(300) for _ in range(count)],
        "wide": [rng.getrandbits(63) for _ in range(count)],
        **{f"d{digits}": pa.array([Decimal(f"{rng.randrange(-10**digits + 1, 10**digits)}e-2") for _ in range(count)],
                                  pa.decimal128(digits, 2)) for digits in (9, 18, 38)},
        "texts": [[f"{rng.random()}" * 20] * (row % 3) + [f"t{row}", None] for row in range(count)]})
    text = "".join(json.dumps(row, default=str) + "\n" for row in expected.to_pylist()).encode()
    parse("jsonl", "--types=auto,d9:decimal(9,2),d18:decimal(18,2),d38:decimal(38,2)", "-o", "out.parquet", piped=text)
    path = tmp_path / "out.parquet"
    assert pq.read_table(path).equals(expected)
    assert duckdb.sql(f"FROM '{path}'").to_arrow_table().cast(expected.schema).equals(expected)
    chunks = [pq.read_metadata(path).row_group(0).column(number) for number in range(7)]
    assert {encoding for chunk in chunks for encoding in chunk.encodings} == {
        "PLAIN", "RLE", "RLE_DICTIONARY", "DELTA_BINARY_PACKED", "DELTA_LENGTH_BYTE_ARRAY"}
    for chunk, column in zip(chunks[:6], expected.columns):
        assert (chunk.statistics.min, chunk.statistics.max) == (min(column.to_pylist()), max(column.to_pylist()))


def test_keys_and_texts_in_any_spelling(parse: Parse) -> None:
    rng = random.Random(3)
    keys = ['"a"', '"\\u0061"', '"b"', '""', '"sixteen bytes 1 and the same end"', '"sixteen bytes 2 and the same end"']

    def members(value: Callable[[], str], spellings: list[str]) -> str:
        return ",".join(f"{key}:{value()}" for key in rng.choices(spellings, k=rng.randint(1, 5)))

    def text() -> str:
        letters = ["x"] * rng.choice([0, 14, 15, 30, 62, 63, 64, 127, 200]) + [rng.choice('xxxx\\"é\t')]
        return json.dumps("".join(rng.sample(letters, len(letters))), ensure_ascii=False)

    lines = [f'{{"inner":{{{members(text, keys)}}},{members(text, keys)}}}\n' for _ in range(2000)]
    table = table_of(parse("jsonl", "--types=auto", "--to=parquet", piped="".join(lines).encode()))
    assert table.equals(pa.Table.from_pylist([json.loads(line) for line in lines], table.schema))
    assert (table.num_columns, table["inner"].type.num_fields) == (6, 5)


def test_usual_spellings_equal_the_careful_reading(parse: Parse) -> None:
    """A space after a cell sends it past the column's own loop."""
    rng = random.Random(4)

    def digits(most: int) -> str:
        return "".join(rng.choices("0123456789", k=rng.randint(1, most)))

    def day() -> str:
        return f"{rng.choice([1, 1677, 1969, 2000, 2023, 2300]):04}-{rng.randint(0, 13):02}-{rng.randint(0, 32):02}"

    def time() -> str:
        clock = ":".join(f"{rng.randint(0, most):02}" for most in (24, 60, 60))
        return day() + rng.choice("T ") + clock + rng.choice(["", "." + digits(7)])

    makers: list[Callable[[], str]] = [
        day, time, lambda: time() + "Z", lambda: rng.choice(["", "-"]) + digits(20), lambda: repr(rng.random() / 99),
        lambda: f"{rng.choice(['', '-'])}{digits(8)}.{digits(17)}", lambda: f"{rng.randrange(10)}.{digits(17)}"]
    cells = [rng.choice(makers)() for _ in range(1500)]
    header = ",".join(f"c{number}" for number in range(len(cells)))
    usual, careful = (
        table_of(parse("csv", "--types=auto", "--to=parquet", "--delimiter=,",
                       piped=(header + f"\n{f'{end},'.join(cells)}{end}" * 4).encode())) for end in ("", " "))
    assert usual.schema == careful.schema and len(set(usual.schema.types)) > 8
    typed = [field.name for field in usual.schema if field.type != pa.string()]
    assert usual.select(typed).equals(careful.select(typed))


def test_several_row_groups_with_gaps(parse: Parse, tmp_path: Path) -> None:
    rng = random.Random(5)
    count = 140_000
    expected = pa.table({
        "id": [f"x{rng.getrandbits(64):016x}" if rng.random() < 0.8 else None for _ in range(count)],
        "code": rng.choices(["a", "fifteen bytes..", "sixteen bytes...", "sixteen bytes..!", None], k=count),
        "number": rng.choices([None, *range(0, 10**12, 10**9)], k=count)})
    rows = zip(*expected.to_pydict().values())
    lines = (",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)
    text = "id,code,number\n" + "".join(lines)
    parse("csv", "--types=auto", "-o", "out.parquet", piped=text.encode())
    path = tmp_path / "out.parquet"
    assert pq.read_table(path).equals(expected)
    assert duckdb.sql(f"FROM '{path}'").to_arrow_table().cast(expected.schema).equals(expected)
    statistics = pq.read_metadata(path).row_group(0).column(0).statistics
    ids = expected["id"][:1 << 17].drop_null().to_pylist()
    assert (statistics.min, statistics.max, statistics.num_values) == (min(ids), max(ids), len(ids))
    other_blocks = parse("csv", "--types=auto", "--to=parquet", "--block-size=37K", "--kernel=portable",
                         piped=text.encode())
    assert other_blocks.stdout == path.read_bytes()


def test_limits_give_json_text(parse: Parse) -> None:
    deep: Any = 1
    for level in range(200):
        deep = [deep] if level % 3 else {"d": deep}
    records = [{"map": {f"k{number}": number}, "deep": deep if number == 0 else None,
                "wide": {f"a{number % 40}": {f"b{key}": 1 for key in range(30)}},
                **{f"own{number}_{key}": key for key in range(7)}} for number in range(300)]
    table = table_of(parse("jsonl", "--types=auto", "--to=parquet", "--block-size=4K", piped=lines_of(records)))
    assert table.num_columns == 2001
    for name in ("map", "wide"):
        assert [json.loads(text) for text in table[name].to_pylist()] == [record[name] for record in records]
    assert json.loads(table["_extra"][-1].as_py()) == {f"own299_{key}": key for key in range(7)}
    inner, levels = table["deep"][0].as_py(), 0
    while not isinstance(inner, str):
        inner, deep, levels = (inner[0], deep[0], levels + 1) if isinstance(inner, list) else (
            inner["d"], deep["d"], levels + 1)
    assert (levels, json.loads(inner)) == (31, deep)
