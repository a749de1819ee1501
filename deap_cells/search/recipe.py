"""What a named algorithm is: a toolbox, and the stock DEAP function that drives it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from deap import base

from deap_cells.model.errors import check_count


class Strategy(Protocol):
    """A strategy for `eaGenerateUpdate` whose whole state is these two fields, so that it can resume."""

    population: list[Any]
    generation: int

    def generate(self) -> list[Any]: ...

    def update(self, children: list[Any]) -> None: ...


@dataclass(frozen=True)
class Recipe:
    """`evolve` is called for one generation at a time, with `arguments` as keywords.

    It is shaped like `eaSimple`, and must update the population in place; or, with a `strategy`, like
    `eaGenerateUpdate`. The first population is `population_size` calls of `toolbox.individual`.
    A run with no budget ends after `generations`, or after `patience` of them bring nothing better.
    `costly_tasks` says that it maps work of its own, which is worth a thread; `evaluate` then stays local.
    """

    toolbox: base.Toolbox
    evolve: Callable[..., Any]
    population_size: int = 100
    arguments: Mapping[str, Any] = field(default_factory=dict)
    strategy: Strategy | None = field(default=None, kw_only=True)
    generations: int | None = field(default=200, kw_only=True)
    patience: int | None = field(default=None, kw_only=True)
    costly_tasks: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        check_count("population", self.population_size, least=1, most=1_000_000)
