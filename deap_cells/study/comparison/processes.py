"""Run trials side by side. Threads would not do: DEAP's operators share the global generators."""

import os
import signal
import sys
import threading
import time
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice

# Unlike the standard library's, its processes need no main guard, and take a notebook's functions.
from loky import ProcessPoolExecutor

from deap_cells.study.comparison.trial import Outcome, Trial, failed, run_trial

_SECONDS_BETWEEN_LOOKS = 0.5


def run_in_processes(trials: Iterable[Trial], workers: int) -> Generator[Outcome, None, None]:
    """Yield outcomes as they come. Each process is a pool of its own, so a crash costs one run only."""
    waiting = iter(trials)
    running: dict[Future[Outcome], tuple[Trial, ProcessPoolExecutor]] = {}
    pools: list[ProcessPoolExecutor] = []

    def start(trial: Trial, pool: ProcessPoolExecutor | None) -> None:
        if pool is None:
            pools.append(pool := ProcessPoolExecutor(1, initializer=_serve, initargs=(os.getpid(),)))
        running[pool.submit(run_trial, trial)] = trial, pool

    try:
        for trial in islice(waiting, workers):
            start(trial, None)
        while running:
            future = wait(running, return_when=FIRST_COMPLETED).done.pop()
            trial, pool = running.pop(future)
            if error := future.exception():
                pools.remove(pool)
                pool.shutdown()
                yield failed(trial.key, f"its process failed with {type(error).__name__}: {error}")
            else:
                yield future.result()
            if following := next(waiting, None):
                start(following, None if error else pool)
    finally:
        busy = [pool for _, pool in running.values()]
        for pool in pools:
            pool.shutdown(kill_workers=pool in busy)


def _serve(parent: int) -> None:
    """Leave Ctrl-C, a hang-up and standard output to the parent, and do not outlive it."""
    for name in {"SIGINT", "SIGHUP"} & vars(signal).keys():
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    sys.stdout = sys.stderr
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(1)
