"""shiftwork-dask and the Slurm script against a single run. Usage: cluster_test.py PATH_OF_SHIFTWORK"""

import importlib.util
import json
import os
import runpy
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Callable

TOOLS = Path(__file__).resolve().parents[2] / "tools/cluster"
SHIFTWORK = Path(sys.argv.pop(1)).resolve()
HAS_DASK = importlib.util.find_spec("distributed") is not None
PATIENCE_SECONDS = 120

# Stands in for shiftwork. The first attempt at shard 3 says which worker has it, and waits to be released.
STALLING_PROGRAM = """#!/bin/bash
cd "$(dirname "$0")"
if [[ $* == *--shard=3/* && ! -e stalled ]]; then
  echo $PPID >worker && mv worker stalled
  while [[ -e stalled && ! -e released ]]; do sleep 0.05; done
fi
exec shiftwork "$@"
"""


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.05)


class ClusterTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = {**os.environ, "PATH": f"{SHIFTWORK.parent}:{os.environ['PATH']}"}
        self.input, self.output = self.folder / "rows.csv", self.folder / "out"
        rows = (f"{n},too,many\n" if n % 700 == 0 else f'{n},"two\nlines, {n}"\n' for n in range(1, 5000))
        self.input.write_text("id,note\n" + "".join(rows))

    def start(self, *command: object) -> "subprocess.Popen[bytes]":
        log = self.enterContext(tempfile.TemporaryFile("w"))
        process = subprocess.Popen(list(map(str, command)), cwd=self.folder, env=self.environment, stderr=log)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def run_to_end(self, *command: object) -> "subprocess.CompletedProcess[str]":
        return subprocess.run(list(map(str, command)), env=self.environment, capture_output=True, text=True,
                              timeout=PATIENCE_SECONDS)

    def dask_command(self, *flags: object) -> list[object]:
        return [TOOLS / "shiftwork-dask", "csv", self.input, "-o", self.output, "--shards=6", *flags]

    def start_cluster(self) -> tuple[str, "list[subprocess.Popen[bytes]]"]:
        loopback = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        note = self.folder / "scheduler.json"
        self.start(sys.executable, "-m", "distributed.cli.dask_scheduler", "--port=0", f"--scheduler-file={note}",
                   *loopback)
        wait_until(lambda: note.exists() and note.read_text().rstrip().endswith("\n}"))
        address = json.loads(note.read_text())["address"]
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1", "--no-nanny",
                  f"--local-directory={self.folder}", *loopback]
        return address, [self.start(*worker), self.start(*worker)]

    def assert_equals_single_run(self, to: str, *flags: str, parts: str = ".") -> None:
        rejects, stats = self.folder / "rejects", self.folder / "stats"
        single = self.run_to_end(SHIFTWORK, "parse", "csv", self.input, "--to", to, "--rejects", rejects,
                                 "--stats-json", stats, *flags)
        written = sorted((self.output / parts).glob("part-*"))
        self.assertEqual("".join(part.read_text() for part in written), single.stdout)

        def without_lines(path: Path) -> list[object]:
            return [{**json.loads(reject), "line": 0} for reject in path.read_text().splitlines()]

        self.assertEqual(len(without_lines(rejects)), 7)
        self.assertEqual(without_lines(self.output / "rejects.jsonl"), without_lines(rejects))
        merged, whole = (json.loads(path.read_text()) for path in (self.output / "stats.json", stats))
        for key in ("records", "accepted", "rejected", "written", "bytes"):
            self.assertEqual(merged[key], whole[key], key)

    @unittest.skipUnless(HAS_DASK, "needs python3-distributed")
    def test_lost_worker_and_reruns(self) -> None:
        address, workers = self.start_cluster()
        program, stalled = self.folder / "stalling", self.folder / "stalled"
        program.write_text(STALLING_PROGRAM)
        program.chmod(0o755)
        command = self.dask_command("--scheduler", address, "--program", program)
        job = self.start(*command)
        wait_until(stalled.exists)
        self.assertFalse((self.output / "part-00003.jsonl").exists())
        [victim] = [worker for worker in workers if worker.pid == int(stalled.read_text())]
        victim.kill()
        victim.wait()
        (self.folder / "released").touch()
        self.assertEqual(job.wait(PATIENCE_SECONDS), 1)
        self.assert_equals_single_run("jsonl")

        self.assertIn("ran 0 of 6", self.run_to_end(*command).stderr)
        (self.output / "part-00002.jsonl").unlink()
        self.assertIn("ran 1 of 6", self.run_to_end(*command).stderr)
        self.assert_equals_single_run("jsonl")
        with self.input.open("a") as file:
            file.write("5000,late\n")
        self.assertIn("ran 6 of 6", self.run_to_end(*command).stderr)
        self.assert_equals_single_run("jsonl")

        failed = self.run_to_end(*command, "--", "--no-such-flag")
        self.assertEqual(failed.returncode, 2)
        self.assertIn("--no-such-flag", failed.stderr)
        self.assertEqual([path.name for path in self.output.iterdir()], [".shiftwork"])

    @unittest.skipUnless(HAS_DASK, "needs python3-distributed")
    def test_local_cluster(self) -> None:
        with self.input.open("a") as file:
            file.write("0.5,late\n")
        flags = ["--types", "auto,note:text", "--select", "id", "--where=id != 7", "--raw-cells"]
        done = self.run_to_end(*self.dask_command("--to=csv", "--parts-alone", "--", *flags))
        self.assertEqual(done.returncode, 1, done.stderr)
        self.assert_equals_single_run("csv", *flags, parts="parts")
        self.assertEqual((self.output / "parts/part-00001.csv").read_text().split()[:2], ["id", "1.0"])
        self.assertEqual(len(list((self.output / "parts").iterdir())), 6)

    def test_the_fingerprint_has_the_files_that_are_read(self) -> None:
        tree = self.folder / "tree"
        for name in ("tree/a", "tree/.hidden", "tree/.git/b", "tree/z/c", "elsewhere/d"):
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text("{}\n")
        for link, target in {"linked": "../elsewhere", "again": "z", "z/loop": "..", "broken": "gone"}.items():
            (tree / link).symlink_to(target)
        read = self.run_to_end(SHIFTWORK, "parse", "jsonl", tree, "--with-source").stdout.splitlines()
        listed = runpy.run_path(str(TOOLS / "shiftwork-dask"))["list_files"]([tree])
        self.assertEqual(listed, [tree / "a", tree / "linked/d", tree / "z/c"])
        self.assertEqual(listed, [Path(json.loads(record)["file"]) for record in read])

    def test_foreign_results_are_left_alone(self) -> None:
        self.output.mkdir()
        (self.output / "part-00001.jsonl").write_text("precious")
        self.assertEqual(self.run_to_end(*self.dask_command()).returncode, 2)
        self.assertEqual((self.output / "part-00001.jsonl").read_text(), "precious")

    def run_slurm_array(self, output: Path, tasks: list[int]) -> set[int]:
        statuses = set()
        for task in tasks:
            numbers = {"ID": task, "COUNT": len(tasks), "MIN": tasks[0], "MAX": tasks[-1]}
            self.environment.update({f"SLURM_ARRAY_TASK_{name}": str(number) for name, number in numbers.items()})
            statuses.add(self.run_to_end(TOOLS / "slurm-array.sh", output, "csv", self.input).returncode)
        return statuses

    def test_slurm_tasks_cover_the_input(self) -> None:
        self.assertEqual(self.run_slurm_array(self.output, [1, 2, 3]), {0})
        self.environment["REPORTS"] = str(self.folder / "reports")
        self.assertEqual(self.run_slurm_array(self.folder / "alone", [0, 1, 2]), {0})
        self.assertEqual(sorted(os.listdir(self.folder / "alone")), [f"part-0000{n}.parquet" for n in (1, 2, 3)])
        for reports in (self.output, self.folder / "reports"):
            counts = [json.loads(path.read_text())["records"] for path in reports.glob("*.stats.json")]
            self.assertEqual(sum(counts), 4999)

    def test_slurm_refuses_an_array_with_gaps(self) -> None:
        for tasks in ([2, 3], [1, 3]):
            self.assertEqual(self.run_slurm_array(self.output, tasks), {2})
        self.assertFalse(self.output.exists())


if __name__ == "__main__":
    unittest.main(verbosity=2)
