"""Installs and builds the programs that are compared."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DUCKDB = ROOT / "bench/peers/duckdb"


class BenchError(Exception):
    """A program failed, or its result cannot be trusted."""


def run(command: list[str], statuses: tuple[int, ...] = (0,)) -> str:
    """Returns the command's standard output."""
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode not in statuses:
        raise BenchError(f"status {done.returncode}: {done.stderr.strip()[-300:]}")
    return done.stdout


@dataclass(frozen=True)
class Programs:
    build_folder: Path

    @property
    def shiftwork(self) -> str:
        return str(self.build_folder / "bin/shiftwork")

    def peer(self, name: str) -> str:
        return str(self.build_folder / f"bin/peer_{name}")

    def build(self) -> None:
        steps = [[str(ROOT / "tools/install-packages"), "build", "bench"]]
        if not (DUCKDB / "node_modules").exists():
            steps.append(["npm", "install", "--no-package-lock", "--prefix", str(DUCKDB)])
        configure = ["cmake", "-S", str(ROOT), "-B", str(self.build_folder), "-DSHIFTWORK_BENCH=ON"]
        if not (self.build_folder / "CMakeCache.txt").exists():
            configure += ["-G", "Ninja", "-DCMAKE_BUILD_TYPE=Release"]
        steps += [configure, ["cmake", "--build", str(self.build_folder), "--target", "shiftwork", "bench_peers"]]
        for step in steps:
            if subprocess.run(step, stdout=sys.stderr).returncode != 0:
                raise BenchError("failed: " + " ".join(step))

    def build_type(self) -> str:
        cache = (self.build_folder / "CMakeCache.txt").read_text()
        return cache.partition("CMAKE_BUILD_TYPE:STRING=")[2].partition("\n")[0]
