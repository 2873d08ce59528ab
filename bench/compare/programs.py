"""Installs and builds the programs that are compared."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

ROOT = Path(__file__).resolve().parents[2]
PYTHON = str(ROOT / "build/venv/bin/python")


class BenchError(Exception):
    """A program failed, or its result cannot be trusted."""


def run(command: Sequence[str], statuses: tuple[int, ...] = (0,)) -> str:
    """Returns the command's standard output."""
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode not in statuses:
        raise BenchError(f"status {done.returncode}: {done.stderr.strip()[-300:]}")
    return done.stdout


@dataclass(frozen=True)
class Programs:
    build_folder: Path
    peers_folder: Path  # the build that has the peers and the corpus generator

    @property
    def shiftwork(self) -> str:
        return str(self.build_folder / "bin/shiftwork")

    def tool(self, name: str) -> str:
        return str(self.peers_folder / "bin" / name)

    def engine(self, *arguments: str) -> tuple[str, ...]:
        """The command for a contender that is a Python package."""
        folders = f"{ROOT / 'bench'}:{self.build_folder / 'python'}"
        return ("env", f"PYTHONPATH={folders}", PYTHON, "-m", "engines", *arguments)

    def build(self) -> None:
        folder = str(self.build_folder)
        configure = ["cmake", "-S", str(ROOT), "-B", folder, "-DSHIFTWORK_BENCH=ON", "-DSHIFTWORK_PYTHON=ON"]
        if not (self.build_folder / "CMakeCache.txt").exists():
            configure += ["-G", "Ninja", "-DCMAKE_BUILD_TYPE=Release"]
        targets = ["shiftwork", "shiftwork_python"]
        if self.peers_folder == self.build_folder:
            targets += ["make_corpus", "bench_peers"]
        for step in ([str(ROOT / "tools/install-packages"), "build", "python", "bench"],
                     [str(ROOT / "tools/python-env"), "bench"],
                     configure,
                     ["cmake", "--build", folder, "--target", *targets]):
            if subprocess.run(step, stdout=sys.stderr).returncode != 0:
                raise BenchError("failed: " + " ".join(step))

    def build_type(self) -> str:
        cache = (self.build_folder / "CMakeCache.txt").read_text()
        return cache.partition("CMAKE_BUILD_TYPE:STRING=")[2].partition("\n")[0]
