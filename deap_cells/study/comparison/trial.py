"""One run of a study: a task that any process can do, and what is kept of its result."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import msgspec

from deap_cells.io.formats import read
from deap_cells.kernels.packing import pack
from deap_cells.kernels.warmup import warm_up, warm_up_crossover
from deap_cells.model.grouping import Grouping, Rules
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.model.result import Improvement, Result
from deap_cells.model.wording import printable
from deap_cells.search.budget import Budget
from deap_cells.search.plugins import described
from deap_cells.search.registry import EXACT, Algorithm, find_algorithm
from deap_cells.search.solve import solve
from deap_cells.study.grouping.group import group

ERROR = "error"

_LONGEST_ERROR = 300
_MOST_WARNINGS = 5
_rehearsed: set[str] = set()


class Key(NamedTuple):
    instance: str
    algorithm: str
    seed: int


class Outcome(msgspec.Struct, frozen=True, omit_defaults=True):
    """`status` is a result's, or "error". Only a design has genes, and a `cost` by the objective."""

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


class Trial(NamedTuple):
    """`algorithm` and `objective` are text where they name a module, which each process must find."""

    key: Key
    instance: Instance
    algorithm: Algorithm | str
    budget: Budget
    objective: str | Objective | Rules | None


def run_trial(trial: Trial) -> Outcome:
    """Whatever the algorithm raises, Ctrl-C aside, becomes the outcome."""
    aim, budget = trial.objective, trial.budget
    try:
        algorithm = find_algorithm(trial.algorithm)
        search: Callable[..., Any] = partial(group, **vars(aim)) if isinstance(aim, Rules) else solve
        if not isinstance(aim, Rules):
            warm_up(trial.instance)
            warm_up_crossover()
            pack(trial.instance)  # Or the first run on an instance would pay for all.
        if budget.time_limit is not None:
            _rehearse(search, algorithm, trial.key.algorithm)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            found = search(
                trial.instance,
                algorithm,
                time_limit=budget.time_limit,
                generations=budget.generations,
                evaluations=budget.evaluations,
                seed=trial.key.seed,
                workers=1,
                **({} if isinstance(aim, Rules) else {"objective": aim}),
            )
    except (Exception, SystemExit) as error:
        return failed(trial.key, described(error))
    return Outcome(
        trial.key,
        seconds=found.seconds,
        generations=found.generations,
        evaluations=found.evaluations,
        warnings=tuple(dict.fromkeys(_one_line(str(warning.message)) for warning in caught))[:_MOST_WARNINGS],
        **(_of_grouping(found) if isinstance(found, Grouping) else _of_result(found)),
    )


def _of_result(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "cost": None if result.objective_value is None else float(result.objective_value),
        "history": tuple(step._replace(cost=float(step.cost)) for step in result.history),
        "genes": tuple(map(int, result.design.genes)) if result.design else (),
    }


def _of_grouping(grouping: Grouping) -> dict[str, Any]:
    """Its `genes` are the arguments of `numbered_grouping`, one after the other."""
    plans = (
        part.plans.index(plan) for part, plan in zip(grouping.instance.parts, grouping.plans, strict=True)
    )
    return {
        "status": "feasible",
        "cost": 1 - grouping.efficacy,
        "history": tuple(step._replace(cost=1 - step.cost) for step in grouping.history),
        "genes": (*plans, *(it.cell for it in grouping.assignments), *(it.cell for it in grouping.machines)),
    }


def failed(key: Key, cause: str) -> Outcome:
    return Outcome(key, ERROR, error=_one_line(cause))


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))[:_LONGEST_ERROR]


def _rehearse(search: Callable[..., Any], algorithm: Algorithm, label: str) -> None:
    """An untimed generation on a small shop, so that a user's own imports and compilation are free too."""
    signature = f"{label} {algorithm.name} {search is solve}"
    if signature not in _rehearsed and algorithm.name != EXACT:
        _rehearsed.add(signature)
        # It may suit only the study's shops; their runs will tell.
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            search(read("moon-yi-15"), algorithm, generations=1, seed=0, workers=1)
