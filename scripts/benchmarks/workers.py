"""Simulate a run on many workers, from the measured times of its tasks and its root."""

import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import deap_cells

CORES = 2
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
        print(
            progress.generation,
            round(cluster.seconds, 2),
            round(cluster.root_seconds, 2),
            progress.cost and round(100 * (progress.cost / target - 1), 3),
            flush=True,
        )
        if progress.cost is not None and progress.cost <= target:
            reached.append(cluster.seconds)
        if reached or cluster.seconds > most_seconds:
            raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        deap_cells.solve(instance, time_limit=10**6, seed=seed, workers=workers, map=cluster, progress=watch)
    return min(reached, default=None), cluster.root_seconds / cluster.seconds
