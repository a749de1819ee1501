"""Simulate runs on 64 workers, from the measured times of their tasks and root. Rewrites their table.

Takes 12 minutes.
"""

import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from statistics import mean

from best_costs import gap, percent
from contestants import CORES, cost_at
from doc_tables import DOCS, markdown_table, replace_block
from solvers import LONG, SEEDS, long_runs

import deap_cells

WORKERS, MOST_SECONDS = 64, 9
# What SCOOP takes to pass one task and its answer through its broker, beside pickling.
SECONDS_TO_SEND = 0.0008


class SimulatedCluster:
    """A map that really runs every task, on the cores at hand, and keeps the time that a cluster would take.

    A generation takes the root's own time, that of sending its tasks one after another, and its slowest task.
    """

    def __init__(self) -> None:
        self.seconds = self.root_seconds = 0.0
        self._root_began = time.perf_counter()

    def __call__(self, function, tasks):
        def timed(task):
            began = time.perf_counter()
            return function(task), time.perf_counter() - began

        self.count_root()
        with ThreadPoolExecutor(CORES) as threads:
            answers, seconds = zip(*threads.map(timed, tasks), strict=True)
        self._root_began = time.perf_counter() - SECONDS_TO_SEND * len(tasks)
        for message in (*tasks, *answers):
            pickle.loads(pickle.dumps(message))
        self.seconds += max(seconds)
        return answers

    def count_root(self) -> None:
        spent, self._root_began = time.perf_counter() - self._root_began, time.perf_counter()
        self.seconds, self.root_seconds = self.seconds + spent, self.root_seconds + spent


def simulated(instance, workers: int, seed: int, target: float, most_seconds: float):
    """The seconds to reach `target`, if it does, and the root's share of them."""
    deap_cells.solve(instance, generations=0, seed=seed)
    cluster, reached = SimulatedCluster(), []

    def watch(progress) -> None:
        cluster.count_root()
        if progress.cost is not None and progress.cost <= target:
            reached.append(cluster.seconds)
        if reached or cluster.seconds > most_seconds:
            raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        deap_cells.solve(
            instance, "memetic", time_limit=10**6, seed=seed, workers=workers, map=cluster, progress=watch
        )
    return min(reached, default=None), cluster.root_seconds / cluster.seconds


def main() -> None:
    rows = []
    for shop in ("family-1000", "tight-1000"):
        target = mean(map(cost_at, long_runs(shop)))
        for seed in SEEDS:
            seconds, root = simulated(deap_cells.read(shop), WORKERS, seed, target, MOST_SECONDS)
            sooner = [f"{seconds:.1f}", f"{LONG / seconds:.1f}"] if seconds else [f"over {MOST_SECONDS}", ""]
            rows.append([f"`{shop}`", percent(gap(shop, target)), seed, *sooner, f"{root:.0%}"])
            print(*rows[-1], flush=True)
    header = ["Shop", "Cost to reach", "Seed", "Simulated seconds", "Times sooner", "In the root"]
    replace_block(DOCS / "benchmarks.md", "workers", markdown_table(header, rows))


if __name__ == "__main__":
    main()
