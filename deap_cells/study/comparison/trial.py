"""One run of a study: a task that any process can do, and what is kept of its result."""

import traceback
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from deap_cells.io.formats import read
from deap_cells.kernels.packing import pack
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.result import Improvement
from deap_cells.model.wording import printable
from deap_cells.search.budget import Budget
from deap_cells.search.registry import EXACT, Algorithm, find_algorithm
from deap_cells.search.solve import solve

ERROR = "error"

_LONGEST_ERROR = 300
_rehearsed: set[str] = set()


class Key(NamedTuple):
    instance: str
    algorithm: str
    seed: int


class Outcome(msgspec.Struct, frozen=True, omit_defaults=True):
    """`status` is a result's, or "error". Only a feasible design has a cost and genes."""

    key: Key
    status: str
    cost: float | None = None
    seconds: float = 0.0
    generations: int = 0
    evaluations: int = 0
    history: tuple[Improvement, ...] = ()
    genes: tuple[int, ...] = ()
    error: str | None = None


class Trial(NamedTuple):
    """`algorithm` is text where it names a module, which each process must find for itself."""

    key: Key
    instance: Instance
    algorithm: Algorithm | str
    budget: Budget


def run_trial(trial: Trial) -> Outcome:
    """Whatever the algorithm raises, Ctrl-C aside, becomes the outcome."""
    budget = trial.budget
    try:
        algorithm = find_algorithm(trial.algorithm)
        warm_up()
        pack(trial.instance)  # Or the first run on an instance would pay for all.
        if budget.time_limit is not None:
            _rehearse(algorithm, trial.key.algorithm)
        result = solve(
            trial.instance,
            algorithm,
            time_limit=budget.time_limit,
            generations=budget.generations,
            evaluations=budget.evaluations,
            seed=trial.key.seed,
            workers=1,
        )
    except (Exception, SystemExit) as error:
        return failed(trial.key, _described(error))
    return Outcome(
        trial.key,
        result.status,
        None if result.total_cost is None else float(result.total_cost),
        result.seconds,
        result.generations,
        result.evaluations,
        tuple(step._replace(cost=float(step.cost)) for step in result.history),
        tuple(map(int, result.design.genes)) if result.design else (),
    )


def failed(key: Key, cause: str) -> Outcome:
    return Outcome(key, ERROR, error=printable(" ".join(cause.split()))[:_LONGEST_ERROR])


def _rehearse(algorithm: Algorithm, label: str) -> None:
    """An untimed generation on a small shop, so that a user's own imports and compilation are free too."""
    signature = f"{label} {algorithm.name}"
    if signature not in _rehearsed and algorithm.name != EXACT:
        _rehearsed.add(signature)
        with suppress(Exception):  # It may suit only the study's shops; their runs will tell.
            solve(read("moon-yi-15"), algorithm, generations=1, seed=0, workers=1)


def _described(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__} in {Path(place.filename).name}, line {place.lineno}: {error}"
