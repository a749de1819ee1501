"""Time `evaluate` and the searches in this checkout and in an earlier commit. Takes 2 minutes.

usage: against_release.py COMMIT

The two take turns at short tasks, so that a change in the machine's speed hits both alike.
"""

import os
import subprocess
import sys
import tempfile
from statistics import median

from doc_tables import ROOT, markdown_table

ROUNDS = 21
TASKS = {
    **{
        f"`evaluate` on `{shop}`": f"evaluations({shop!r})"
        for shop in ("family-30", "mixed-250", "tight-1000")
    },
    "`memetic` on `family-30`": "search('family-30', 'memetic', 12)",
    "`memetic` on `tight-120`": "search('tight-120', 'memetic', 7)",
    "`memetic` on `mixed-250`": "search('mixed-250', 'memetic', 5)",
    "`memetic` on `family-1000`": "search('family-1000', 'memetic', 2)",
    "`paper` on `moon-yi-15`": "search('moon-yi-15', 'paper', 200)",
}

WORKER = """
import functools, random, sys, timeit, deap_cells
read = functools.cache(deap_cells.read)

def evaluations(name):
    random.seed(1)
    evaluate = deap_cells.Evaluator(read(name))
    strings = [deap_cells.init_constructed(read(name)) for _ in range(10)]
    return min(timeit.repeat(lambda: list(map(evaluate, strings)), number=100))

def search(name, algorithm, generations):
    return deap_cells.solve(read(name), algorithm, generations=generations, seed=1, workers=1).seconds

for task in sys.stdin:
    print(eval(task), flush=True)
"""


def worker(checkout: str) -> subprocess.Popen:
    environment = os.environ | {"PYTHONPATH": checkout}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", WORKER], cwd=checkout, env=environment, **pipes)


def seconds(process: subprocess.Popen, task: str) -> float:
    print(task, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main(commit: str) -> None:
    rows = []
    if hasattr(os, "sched_setaffinity"):  # Two cores may differ in speed.
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
        with worker(earlier) as then, worker(str(ROOT)) as now:
            for name, task in TASKS.items():
                pairs = [(seconds(then, task), seconds(now, task)) for _ in range(ROUNDS)]
                fastest = min(new for _, new in pairs) / min(old for old, _ in pairs)
                rows.append(
                    [name, f"{fastest - 1:+.1%}", f"{median(new / old for old, new in pairs) - 1:+.1%}"]
                )
    print(markdown_table([f"Time against {commit}", "Fastest runs", "Median pair"], rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
