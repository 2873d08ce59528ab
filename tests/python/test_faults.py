"""Rejects, and faults that must never become a short result."""

import gzip
import io
import json
import pickle
import warnings
from pathlib import Path
from typing import Any, Callable

import duckdb
import polars
import pyarrow
import pytest

import shiftwork

LINE = b'10.0.0.1 - - [01/Mar/2024:09:00:00 +0000] "GET / HTTP/1.1" 200 %d\n'
LOG = b"".join(LINE % number for number in range(2000))


def count_in_duckdb(records: shiftwork.Records) -> Any:
    return duckdb.connect().sql("SELECT count(bytes) FROM records").fetchall()[0][0]


COUNTERS: list[Callable[[shiftwork.Records], Any]] = [
    lambda records: len(list(records)), lambda records: pyarrow.table(records).num_rows,
    lambda records: len(polars.DataFrame(records)), count_in_duckdb]
every_consumer = pytest.mark.parametrize("count", COUNTERS, ids=["dicts", "pyarrow", "polars", "duckdb"])


class FailingFile:
    def __init__(self) -> None:
        self._file = io.BytesIO(LOG)

    def read(self, size: int) -> bytes:
        if chunk := self._file.read(size):
            return chunk
        raise ConnectionResetError("the line went dead")


@every_consumer
def test_rejects_give_one_warning(count: Callable[[shiftwork.Records], Any], tmp_path: Path) -> None:
    records = shiftwork.read(LOG + b"bad\n" + LOG + b"worse\n", "access-log", rejects=tmp_path / "bad.jsonl")
    with pytest.warns(shiftwork.RejectWarning, match="2 records were rejected; the first is <bytes>:2001") as caught:
        assert count(records) == 4000
    assert len(caught) == 1
    assert records.rejects == [json.loads(line) for line in (tmp_path / "bad.jsonl").read_text().splitlines()]
    assert records.stats and records.stats["rejected"] == 2


def test_a_reject_that_is_not_utf8_is_spelled_as_in_the_file(tmp_path: Path) -> None:
    records = shiftwork.read(LOG + b"caf\xe9\n", "access-log", rejects=tmp_path / "bad.jsonl")
    with pytest.warns(shiftwork.ParseWarning) as caught:
        list(records)
    assert any("input-encoding" in str(warning.message) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}
    assert records.rejects == [json.loads((tmp_path / "bad.jsonl").read_text())]


@every_consumer
def test_a_fault_in_the_middle_reaches_the_consumer(count: Callable[[shiftwork.Records], Any]) -> None:
    options: dict[str, Any] = {"format": "access-log", "types": None, "block_size": 4096}
    with pytest.raises(Exception, match="<bytes>:2001"):
        count(shiftwork.read(LOG + b"bad\n" + LOG, max_rejects=0, **options))
    with pytest.raises(Exception, match="the line went dead"):
        count(shiftwork.read(FailingFile(), **options))
    with pytest.raises(Exception, match="<bytes>"):
        count(shiftwork.read(gzip.compress(LOG)[:-100], **options))
    with warnings.catch_warnings(), pytest.raises(Exception, match="1 record was rejected"):
        warnings.simplefilter("error")
        count(shiftwork.read(LOG + b"bad\n", **options))


def test_a_failed_conversion_leaves_no_file(tmp_path: Path) -> None:
    with pytest.raises(shiftwork.Error, match="<bytes>:2001"):
        shiftwork.convert(LOG + b"bad\n", tmp_path / "out.jsonl", "access-log", max_rejects=0)
    with pytest.raises(ConnectionResetError):
        shiftwork.convert(FailingFile(), tmp_path / "out.jsonl", "access-log", types=None)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("source, keywords, fault, words", [
    ("missing.log", {}, FileNotFoundError, "missing.log"),
    ("missing/*.log", {}, FileNotFoundError, "No file matches"),
    ([], {}, shiftwork.Error, "empty list"),
    (io.StringIO("a"), {}, TypeError, "'rb'"),
    (7, {}, TypeError, "a source is"),
    (LOG, {"format": "acess-log"}, shiftwork.Error, "access-log"),
    (LOG, {"max_reject": 1}, TypeError, "did you mean 'max_rejects'"),
    (LOG, {"no_header": "no"}, TypeError, "True or False"),
    (LOG, {"limit": [1, 2]}, TypeError, "takes no list"),
    (LOG, {"threads": -1}, shiftwork.Error, "whole number"),
    (LOG, {"where": "staus > 1"}, shiftwork.Error, "status"),
    (LOG, {"output": "out.jsonl"}, shiftwork.Error, "output"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_mistakes(source: Any, keywords: dict[str, Any], fault: type[Exception], words: str) -> None:
    with pytest.raises(fault, match=words):
        list(shiftwork.read(source, **keywords))


def test_an_output_that_cannot_be_written(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError, match="out.jsonl"):
        shiftwork.convert(LOG, tmp_path / "missing/out.jsonl")


def test_a_grammar_error_has_its_place_also_after_pickling() -> None:
    with pytest.raises(shiftwork.GrammarError, match="mine:2:8: ") as caught:
        shiftwork.compile("%%\nline : missing ;", name="mine")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.file, copy.line, copy.column) == ("mine", 2, 8)
