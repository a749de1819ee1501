"""Run trials side by side. Threads would not do: DEAP's operators share the global generators."""

from collections.abc import Generator, Iterable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from deap_cells.storage.child import LONGEST_WAIT, Child
from deap_cells.study.trial import Key, Outcome, Trial, failed, run_trial


def run_in_processes(trials: Iterable[Trial], workers: int) -> Generator[Outcome, None, None]:
    """Yield outcomes as they come. A process that crashes costs one run, and another takes its place."""
    waiting, inbox = list(trials)[::-1], SimpleQueue[tuple[Child, str, Any]]()
    running: dict[Child, Key] = {}
    idle: list[Child] = []

    def new_child() -> Child:
        child: Child = Child(lambda kind, content: inbox.put((child, kind, content)))
        return child

    try:
        while waiting or running:
            if waiting and len(running) < workers:
                trial, child = waiting.pop(), idle.pop() if idle else new_child()
                running[child] = trial.key
                try:
                    child.call(_run, trial)
                except Exception as error:  # A user's function may hold what no pickle can.
                    inbox.put((child, "raised", error))
                continue
            with suppress(Empty):
                child, kind, content = inbox.get(timeout=LONGEST_WAIT)
                key = running.pop(child, None)
                if kind == "died":
                    child.close()
                    idle[:] = (other for other in idle if other is not child)
                else:
                    idle.append(child)
                cause = f"status {content}" if kind == "died" else f"{type(content).__name__}: {content}"
                if key:
                    yield content if kind == "returned" else failed(key, f"its process failed with {cause}")
    finally:
        for child in (*running, *idle):
            child.close()


def _run(say: Any, trial: Trial) -> Outcome:
    return run_trial(trial)
