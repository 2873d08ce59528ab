"""What the package does to the process that it runs in. Endless and silent inputs make a missed stop a timeout."""

import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

PRELUDE = """
import os, sys, time, shiftwork
LINE = b'10.0.0.1 - - [01/Mar/2024:09:00:00 +0000] "GET /%s HTTP/1.1" 200 5\\n' % (500 * b"a")
OPTIONS = dict(format="access-log", types=None, threads=3)

class Endless:
    def read(self, size):
        return 100 * LINE
"""


def start(script: str) -> "subprocess.Popen[str]":
    return subprocess.Popen([sys.executable, "-c", PRELUDE + textwrap.dedent(script)], text=True,
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def finish(process: "subprocess.Popen[str]") -> str:
    """Its input stays open and silent until it has ended."""
    with process:
        try:
            process.wait(60)
        finally:
            process.kill()
        printed, errors = process.communicate()
    assert (process.returncode, errors) == (0, ""), errors
    return printed


def test_it_needs_no_other_package_and_leaves_signals_alone() -> None:
    assert finish(start("""
        def handled():
            return [line for line in open("/proc/self/status") if line.startswith(("SigCgt", "SigIgn"))]
        import threading
        threading.Thread(target=int).start()  # glibc's first thread installs a handler of its own
        before = handled()
        list(shiftwork.read(2000 * LINE, threads=3))
        print(handled() == before, {"pyarrow", "numpy", "polars"} & set(sys.modules))
        print("mimalloc" in open("/proc/self/maps").read())
    """)) == "True set()\nFalse\n"


def test_a_consumer_that_stops_early_stops_the_reading() -> None:
    assert finish(start("""
        import duckdb, threading
        records = shiftwork.read(Endless(), **OPTIONS)
        print(len(duckdb.connect(config={"threads": 1}).sql("FROM records LIMIT 5").fetchall()), records.stats)
        print(next(iter(shiftwork.read(Endless(), **OPTIONS)))["status"])
        while threading.active_count() > 1:
            time.sleep(0.01)
        unfinished_at_exit = iter(shiftwork.read(Endless(), **OPTIONS))
        next(unfinished_at_exit)
    """)) == "5 None\n200\n"


@pytest.mark.parametrize("work", [
    "shiftwork.convert(Endless(), output, progress=tell, **OPTIONS)",
    "list(shiftwork.read('-', progress=tell, **OPTIONS))",
    "__import__('pyarrow').table(shiftwork.read(Endless(), progress=tell, select=['status'], **OPTIONS))",
])
def test_ctrl_c_interrupts(work: str, tmp_path: Path) -> None:
    process = start(f"""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        output = "{tmp_path}/out.parquet"
        def tell(progress, told=[]):
            if not told:
                told.append(print("running", flush=True))
        try:
            try:
                {work}
            except Exception:
                while True:
                    time.sleep(0.01)
        except KeyboardInterrupt:
            print("interrupted")
    """)
    assert process.stdout and process.stdin
    # Enough for the format to be opened, after which standard input is silent.
    os.write(process.stdin.fileno(), 900 * b'10.0.0.1 - - [01/Mar/2024:09:00:00 +0000] "GET / HTTP/1.1" 200 5\n')
    assert process.stdout.readline() == "running\n"
    process.send_signal(signal.SIGINT)
    assert finish(process) == "interrupted\n"
    assert list(tmp_path.iterdir()) == []


def test_forked_children_read_while_the_parent_does() -> None:
    assert finish(start("""
        import multiprocessing
        records = shiftwork.read(2000 * LINE, block_size=4096, **OPTIONS)
        def count(_):
            return sum(1 for _ in records)
        count(0)
        half_read = iter(records)
        next(half_read)
        records.schema
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(count, range(2)), 1 + len(list(half_read)))
    """)) == "[2000, 2000] 2000\n"
