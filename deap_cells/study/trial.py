"""One run of a study: a task that any process can do, and what is kept of its result."""

import dataclasses
import warnings
from contextlib import suppress
from typing import NamedTuple

import msgspec

from deap_cells.model.runs import OBJECTIVE_CALLS, Improvement
from deap_cells.model.wording import printable
from deap_cells.search.budget import Budget
from deap_cells.search.engine import run
from deap_cells.search.plugins import described
from deap_cells.search.problem import Problem
from deap_cells.search.request import Request
from deap_cells.storage.documents import plain

ERROR = "error"

_LONGEST_ERROR = 300
_MOST_WARNINGS = 5
_SCORED = ("status", "cost", "seconds", "generations", "evaluations", "genes", "points", "strings", "trail")
_rehearsed: set[str] = set()


class Key(NamedTuple):
    instance: str
    algorithm: str
    seed: int


class Outcome(msgspec.Struct, frozen=True, omit_defaults=True):
    """`status` is a result's, or "error". Only a design has genes, and a `cost` by the objective.

    A front has `points`, with their `strings`. Its `trail` has each point that it ever held, and when.
    """

    key: Key
    status: str
    cost: float | None = None
    seconds: float = 0.0
    generations: int = 0
    evaluations: int = 0
    history: tuple[Improvement, ...] = ()
    genes: tuple[int, ...] = ()
    error: str | None = None
    warnings: tuple[str, ...] = ()
    objective_calls: int | None = None
    points: tuple[tuple[float, ...], ...] = ()
    strings: tuple[tuple[int, ...], ...] = ()
    trail: tuple[tuple[float, int, int, tuple[float, ...]], ...] = ()


class Trial(NamedTuple):
    """The request's algorithm is text where it names a module, which each process must find."""

    key: Key
    problem: Problem
    request: Request


def run_trial(trial: Trial) -> Outcome:
    """Whatever the algorithm raises, Ctrl-C aside, becomes the outcome."""
    key, problem, request = trial
    try:
        problem.prepare()  # Or the first run on an instance would pay for all.
        if request.budget.time_limit is not None:
            _rehearse(trial)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            score = problem.score(run(problem, request))
        told = tuple(dict.fromkeys(_one_line(str(warning.message)) for warning in caught))[:_MOST_WARNINGS]
        history = [plain(tuple(step)) for step in score["history"]]
        fields = {name: plain(score[name]) for name in _SCORED if name in score}
        fields[OBJECTIVE_CALLS] = score.get("counters", {}).get(OBJECTIVE_CALLS)
        return msgspec.convert(fields | {"key": key, "history": history, "warnings": told}, Outcome)
    except (Exception, SystemExit) as error:
        return failed(key, described(error))


def failed(key: Key, cause: str) -> Outcome:
    return Outcome(key, ERROR, error=_one_line(cause))


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))[:_LONGEST_ERROR]


def _rehearse(trial: Trial) -> None:
    """An untimed generation on a small problem, so that a user's own imports and compilation are free too."""
    problem, request = trial.problem, trial.request
    signature = f"{trial.key.algorithm} {problem.algorithm(request.algorithm).name} {type(problem)}"
    if signature not in _rehearsed:
        _rehearsed.add(signature)
        # It may suit only the study's instances; their runs will tell.
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            if small := problem.rehearsal():
                run(small, dataclasses.replace(request, budget=Budget(generations=1)))
