"""Time the table reader against pandas, and each limit's refusal under a 1 GB memory cap.

Run from the checkout's root: python -m scripts.benchmarks.reading
"""

import random
import resource
import subprocess
import sys
import tempfile
import time
import timeit
import warnings
from pathlib import Path

import pandas as pd

from deap_cells import read
from tests.io.oversized import OVERSIZED

MEMORY_CAP = 10**9


def write_export(path: Path, rows: int) -> None:
    """Parts of two plans with five operations each."""
    rng = random.Random(1)
    lines = ["part,plan,step,machine,time,volume"]
    for row in range(rows):
        part, plan, step = row // 10, row // 5 % 2 + 1, row % 5 + 1
        lines.append(f"P{part},{plan},{step},M{rng.randrange(200)},{rng.uniform(0, 30):.2f},{part % 900 + 1}")
    path.write_text("\n".join(lines))


def read_with_pandas(path: Path) -> None:
    for _ in pd.read_csv(path).groupby("part"):
        pass


def compare_with_pandas(folder: Path) -> None:
    small, large = folder / "small.csv", folder / "large.csv"
    write_export(small, 10_000)
    write_export(large, 100_000)
    jobs = (lambda: read(small, cells=10), lambda: read(large, cells=10), lambda: read_with_pandas(large))
    timers = [timeit.Timer(job, setup="gc.enable()", timer=time.process_time) for job in jobs]
    rounds = [[timer.timeit(1) for timer in timers] for _ in range(5)]
    ours_small, ours, theirs = map(min, zip(*rounds, strict=True))
    print(f"10,000 rows: {ours_small:.3f} s; 100,000 rows: {ours:.3f} s ({ours / ours_small:.1f} times)")
    print(f"pandas.read_csv and a groupby loop: {theirs:.3f} s (ours takes {ours / theirs:.1f} times that)")


def time_refusals(folder: Path) -> None:
    for name, (make, cause) in OVERSIZED.items():
        make(folder / name)
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", "deap_cells", "check", folder / name],
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
        )
        verdict = (
            "refused" if done.returncode == 2 and cause in done.stderr else f"FAILED: {done.stderr[-200:]}"
        )
        print(f"{name:20} {time.perf_counter() - start:5.2f} s  {verdict}")
        (folder / name).unlink()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        compare_with_pandas(Path(scratch))
        time_refusals(Path(scratch))
