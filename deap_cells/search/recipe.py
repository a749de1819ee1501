"""What a named algorithm is: a toolbox, and the stock DEAP function that drives it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from deap import base

from deap_cells.model.checks import check_count, check_type
from deap_cells.model.errors import InputError
from deap_cells.search.budget import Budget

MAX_POPULATION = 1_000_000
# Ends a run that was given no budget, if nothing else has by then.
DEFAULT_TIME_LIMIT = 60.0


class Strategy(Protocol):
    """A strategy for `eaGenerateUpdate`. The runner sets these two fields before each generation."""

    population: list[Any]
    generation: int

    def generate(self) -> list[Any]: ...

    def update(self, children: list[Any]) -> None: ...


class FinalPopulation(list[Any]):
    """What a run leaves in its strategy. Another run of that strategy starts from `given` again."""

    given: list[Any]


@dataclass(frozen=True)
class Recipe:
    """A `toolbox`, and the function `evolve` that is called on it for one generation at a time.

    `evolve` takes `arguments` as keywords. It is shaped like `eaSimple`, and updates the population in
    place or returns the new one; or, with a `strategy`, it is shaped like `eaGenerateUpdate`.
    The first population is the strategy's, filled up to `population_size` by `toolbox.individual`.
    That size is by default the strategy's, or else 100.
    A run with no budget ends after `generations`, or after `patience` of them bring nothing better.
    `costly_tasks` says that it maps work of its own, which is worth a thread; `evaluate` then stays local.
    With `follows_workers`, a run that counts neither generations nor evaluations sets the strategy's
    `children` so that every worker has one.
    """

    toolbox: base.Toolbox
    evolve: Callable[..., Any]
    population_size: int = None  # type: ignore[assignment]
    arguments: Mapping[str, Any] = field(default_factory=dict)
    strategy: Strategy | None = field(default=None, kw_only=True)
    generations: int | None = field(default=200, kw_only=True)
    patience: int | None = field(default=None, kw_only=True)
    costly_tasks: bool = field(default=False, kw_only=True)
    follows_workers: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        check_type("a Recipe's evolve", self.evolve, Callable, "a function such as eaSimple")
        check_type("a Recipe's arguments", self.arguments, Mapping, "a dict")
        if self.population_size is None:
            object.__setattr__(self, "population_size", len(given_population(self.strategy)) or 100)
        check_count("population", self.population_size, least=1, most=MAX_POPULATION)
        for name in {"ngen", "halloffame", "verbose"} & self.arguments.keys():
            raise InputError(f"a Recipe's arguments cannot hold {name}, which the runner sets")

    @property
    def own_budget(self) -> Budget:
        """For a run that was given none."""
        return Budget(DEFAULT_TIME_LIMIT, self.generations, patience=self.patience)


def given_population(strategy: Strategy | None) -> list[Any]:
    population = getattr(strategy, "population", [])
    return population.given if isinstance(population, FinalPopulation) else list(population)
