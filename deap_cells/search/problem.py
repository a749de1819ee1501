"""What the engine and `compare` ask of a problem. A new one needs only `algorithms` and `measure`."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple

from deap_cells.kernels.stopping import String
from deap_cells.model.errors import InputError
from deap_cells.model.precision import same_value
from deap_cells.model.runs import Improvement, Run
from deap_cells.model.wording import quoted
from deap_cells.search.checkpoint import RunState
from deap_cells.search.identity import check_rescored
from deap_cells.search.recipe import DEFAULT_TIME_LIMIT, Recipe
from deap_cells.search.registry import Algorithm, Builder, find_algorithm
from deap_cells.search.request import Request

# The seconds, generation and evaluations so far.
Moment = tuple[float, int, int]
# Each string with the values that the toolbox gave it, which are empty if it was not evaluated.
Fitnesses = Mapping[String, Sequence[float]]


class Tracker:
    """Keeps the best of all that a run evaluates. It measures strings itself: a fitness may hold anything."""

    # Why the search need not begin, if so.
    obstacle: str | None = None
    # Those of the toolbox's fitness, once the run has made an individual.
    weights: Sequence[float] = (-1.0,)

    def __init__(self) -> None:
        self.histories: list[list[Improvement]] = [[]]
        self.counters: Counter[str] = Counter()

    def update(self, fitnesses: Fitnesses, moment: Moment) -> None:
        raise NotImplementedError

    def reaches(self, target: Any) -> bool:
        raise NotImplementedError

    def progress(self, seconds: float, generation: int) -> tuple[Any, ...]:
        """The arguments of the caller's `progress`."""
        raise NotImplementedError

    def saved(self) -> dict[str, Any]:
        """Its fields of a checkpoint's state, beside the histories."""
        raise NotImplementedError

    def restore(self, state: RunState, evaluate: Callable[[String], Sequence[float]]) -> None:
        """Take up a saved state. Raises InputError if its strings no longer have their values."""
        raise NotImplementedError

    @property
    def finished(self) -> str | None:
        """Why nothing is left to find, if so."""
        return None

    @property
    def last_gain(self) -> int:
        return max((history[-1].generation for history in self.histories if history), default=0)


class BestString(Tracker):
    """The string of the least measure, or with a `sign` of -1 the greatest."""

    def __init__(self, measure: Callable[[String], float], sign: int = 1) -> None:
        super().__init__()
        self._measure, self._sign, self.value = measure, sign, sign * math.inf
        self.genes: String = ()

    def update(self, fitnesses: Fitnesses, moment: Moment) -> None:
        before = self.value
        for genes in fitnesses:
            with suppress(ValueError):  # An `evaluate` of one's own may be given what is no string.
                if self._sign * (value := self._measure(genes)) < self._sign * self.value:
                    self.genes, self.value = genes, value
        if self.value != before:
            self.histories[0].append(Improvement(*moment, self.value))

    def reaches(self, target: float) -> bool:
        return self._sign * self.value <= self._sign * target or same_value(self.value, target)

    def progress(self, seconds: float, generation: int) -> tuple[Any, ...]:
        return generation, self.value

    def saved(self) -> dict[str, Any]:
        return {"best": [self.genes] if self.genes else []}

    def restore(self, state: RunState, evaluate: Callable[[String], Sequence[float]]) -> None:
        for genes in state.best:
            self.genes, self.value = tuple(genes), state.histories[0][-1].cost
            check_rescored(self.value, lambda: self._measure(self.genes))


class Found(NamedTuple):
    """The answer of a problem that has no type of its own for one."""

    genes: String
    value: float
    history: tuple[Improvement, ...]
    run: Run


class Scoring(NamedTuple):
    """How a study reads a problem's costs. It holds none of a user's functions, so that a study pickles.

    `decode` turns a run's genes into its answer. Each of `columns` is a function of the frame of runs.
    With `objectives`, an answer is a front, and the study measures it against the others.
    """

    decode: Callable[[String], Any] = tuple
    ties: Callable[[float, float], bool] = same_value
    best_known: float | None = None
    columns: Mapping[str, Callable[[Any], Any]] = {}
    objectives: tuple[str, ...] = ()


class Problem:
    """An `instance`, which has a `name` and a `fingerprint` of its data, and what is sought in it.

    It holds nothing of any run, and is sent to other processes. The first of `algorithms` is the default.
    """

    algorithms: Mapping[str, Builder]
    kind_of_algorithm = "algorithm"
    objective_name = "cost"
    default_time_limit = DEFAULT_TIME_LIMIT
    # Ctrl-C raises this with the answer so far. Any exception holds that under `answer_name`.
    interruption: Callable[[Any], KeyboardInterrupt] = KeyboardInterrupt
    answer_name = "answer"

    def __init__(self, instance: Any) -> None:
        self.instance = instance

    @property
    def own_functions(self) -> Sequence[Callable[..., Any]]:
        """The user's functions in the objective. A checkpoint must know them by more than their names."""
        return ()

    def measure(self, genes: String) -> float:
        """The cost of a string."""
        raise NotImplementedError

    def prepare(self) -> float:
        """Compile, before the clock starts. Returns the seconds of any other work, which are charged."""
        return 0.0

    def algorithm(self, choice: Any, options: Mapping[str, Any] | None = None) -> Algorithm:
        return find_algorithm(choice, options, self.algorithms, self.kind_of_algorithm)

    def as_saved(self, algorithm: Algorithm, saved: dict[str, Any]) -> tuple[Algorithm, dict[str, Any]]:
        """An algorithm and the options saved for it, brought into line where only defaults have changed."""
        return algorithm, saved

    def recipe(self, algorithm: Algorithm, seed: int) -> Recipe:
        return algorithm.recipe(self.instance, seed)

    def recipe_of_any(self, algorithm: Algorithm, seed: int) -> Recipe:
        """A function that keeps its own loop borrows the toolbox of the default algorithm."""
        if not algorithm.is_outside:
            return self.recipe(algorithm, seed)
        toolbox = self.recipe(self.algorithm(next(iter(self.algorithms))), seed).toolbox
        return Recipe(toolbox, algorithm.with_options(3, seed=seed % 2**32), 1)

    def solve_directly(self, request: Request) -> Any:
        """The answer of an algorithm that has no recipe, such as a proof. None for any other."""

    def check_target(self, target: Any) -> None:
        if not isinstance(target, Real) or isinstance(target, bool) or not math.isfinite(target):
            raise InputError(f"the target must be a number, not {quoted(target)}")

    def strings_of(self, start: Any) -> list[String]:
        """The genes of what the caller gave to start from."""
        return [tuple(start)]

    def tracker(self, recipe: Recipe | None) -> Tracker:
        """It may change the recipe's toolbox for the run. There is no recipe if Ctrl-C came first."""
        return BestString(self.measure)

    def answer(self, best: Any, run: Run) -> Any:
        """What the caller gets, from the tracker `best`. None if there is nothing to give."""
        return Found(best.genes, best.value, tuple(best.histories[0]), run)

    # The rest is for `compare`.

    @property
    def compared_by_default(self) -> list[str]:
        return list(self.algorithms)

    def trial_recipe(self, request: Request) -> Recipe | None:
        """Built once before a study, to refuse bad options early."""
        return self.recipe_of_any(request.algorithm, 0)

    def among(self, recipes: Sequence[Recipe | None]) -> "Problem":
        """The problem by which a study ranks these recipes."""
        return self

    def rehearsal(self) -> "Problem | None":
        """A small problem of this kind, on which an algorithm may compile before it is timed."""
        return None

    def scoring(self) -> Scoring:
        return Scoring()

    def score(self, answer: Any) -> dict[str, Any]:
        """Its `status` and `history`, and any other fields of a study's `Outcome`, such as `cost`."""
        return answer.run._asdict() | answer._asdict() | {"status": "feasible", "cost": answer.value}
