"""Usage: python -m engines ENGINE QUERY INPUT [OUTPUT [ZSTD_LEVEL]]

Prints the seconds that the job took, after starting Python, importing the engine and warming it up. Without an
output the job ends in a table in memory, and a digest of that follows. The engine `digest` prints one of its INPUTs.
"""

import importlib
import os
import sys
import time

from . import digests
from .queries import THREADS, Job

os.environ["POLARS_MAX_THREADS"] = os.environ["OMP_NUM_THREADS"] = str(THREADS)


def time_job(engine: str, query: str, source: str, output: str = "", zstd_level: str = "1") -> None:
    module = importlib.import_module(f"engines.with_{engine}" if output else "engines.readers")
    job = Job(query, source, output, int(zstd_level))
    work = module.prepare(job) if output else getattr(module, f"with_{engine}")(job)
    start = time.perf_counter()
    table = work()
    print(time.perf_counter() - start)
    if not output:
        print(digests.of_table(query, table))


if sys.argv[1] == "digest":
    print(digests.of_files(sys.argv[2], sys.argv[3:]))
else:
    time_job(*sys.argv[1:])
