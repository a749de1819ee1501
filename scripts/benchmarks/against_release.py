"""Measure this checkout against an earlier commit, and print the table.

usage: against_release.py COMMIT [speed | quality | cost]

`speed` times `evaluate` and the searches, in 2 minutes. `quality` compares the costs at 10 s, in 12. `cost`
finds how soon we reach the cost of its long runs, in 30. The two commits take turns, so that a change in the
machine's speed hits both alike.
"""

import os
import subprocess
import sys
import tempfile
from math import inf
from statistics import mean, median, stdev

from best_costs import gap, percent
from contestants import CORES, cost_at, run
from doc_tables import ROOT, markdown_table
from solvers import LONG, SEEDS, SHOPS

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

def cost(name, seconds, seed, workers):
    return deap_cells.solve(read(name), "memetic", time_limit=seconds, seed=seed, workers=workers).total_cost

for task in sys.stdin:
    print(eval(task), flush=True)
"""


def worker(checkout: str) -> subprocess.Popen:
    environment = os.environ | {"PYTHONPATH": checkout}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", WORKER], cwd=checkout, env=environment, **pipes)


def answer(process: subprocess.Popen, task: str) -> float:
    print(task, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def speed_table(earlier: str) -> str:
    rows = []
    if hasattr(os, "sched_setaffinity"):  # Two cores may differ in speed.
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with worker(earlier) as then, worker(str(ROOT)) as now:
        for name, task in TASKS.items():
            pairs = [(answer(then, task), answer(now, task)) for _ in range(ROUNDS)]
            fastest = min(new for _, new in pairs) / min(old for old, _ in pairs)
            rows.append([name, f"{fastest - 1:+.1%}", f"{median(new / old for old, new in pairs) - 1:+.1%}"])
    return markdown_table(["Change in time", "Fastest runs", "Median pair"], rows)


def quality_table(earlier: str) -> str:
    rows, changes = [], []
    with worker(earlier) as then, worker(str(ROOT)) as now:
        for shop in SHOPS[SHOPS.index("tight-60") :]:
            tasks = [f"cost{shop, 10, seed, CORES}" for seed in (1, 2, 3, 4)]
            old, new = zip(*((answer(then, task), answer(now, task)) for task in tasks), strict=True)
            changes += [one / other - 1 for one, other in zip(new, old, strict=True)]
            rows.append([f"`{shop}`", *(percent(gap(shop, mean(costs))) for costs in (old, new))])
            print(*rows[-1], file=sys.stderr)
    change = f"{mean(changes):+.2%} ± {stdev(changes) / len(changes) ** 0.5:.2%}"
    rows.append(["Change, with its standard error", "", change])
    return markdown_table(["Mean cost at 10 s", "Then", "Now"], rows)


def cost_table(earlier: str) -> str:
    rows = []
    with worker(earlier) as then:
        for shop in SHOPS[SHOPS.index("mixed-250") :]:
            pairs = [
                (answer(then, f"cost{shop, LONG, seed, CORES}"), run("memetic", shop, LONG, seed))
                for seed in SEEDS
            ]
            target, ours = mean(cost for cost, _ in pairs), [outcome for _, outcome in pairs]
            moments = sorted(when for outcome in ours for when, _ in outcome["history"])
            reached = (when for when in moments if mean(cost_at(it, when) or inf for it in ours) <= target)
            rows.append([f"`{shop}`", percent(gap(shop, target)), f"{next(reached, inf):.1f}"])
            print(*rows[-1], file=sys.stderr)
    return markdown_table(["Shop", f"Its mean at {LONG} s", "Our mean reaches it (s)"], rows)


def main(commit: str, measure: str = "speed") -> None:
    table = {"speed": speed_table, "quality": quality_table, "cost": cost_table}[measure]
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
        print(table(earlier))


if __name__ == "__main__":
    main(*sys.argv[1:])
