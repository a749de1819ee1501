"""Drive a recipe's stock DEAP function one generation at a time."""

import random
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, Protocol

import numpy as np

from deap_cells.operators.decoration import Decorated
from deap_cells.operators.individual import overwrite
from deap_cells.search.budget import Clock
from deap_cells.search.maps import Map
from deap_cells.search.recipe import Recipe

# DEAP's operators share the global generators, so runs in one process take turns.
_GLOBAL_GENERATORS = threading.RLock()
# Far quicker than saving and restoring the state, which would show on a small shop.
_use_for_numpy = np.random.set_bit_generator  # type: ignore[attr-defined]


class Tally(Protocol):
    """A hall of fame that also keeps the run's counts."""

    generation: int
    evaluations: int

    def update(self, individuals: Any) -> None: ...


class _OutOfTime(Exception):
    """Leaves a stock algorithm, which has no early stop, in the middle of a generation."""


class Evolution:
    """A population under a recipe. Each generation is seeded by its number, so a run can resume at any."""

    def __init__(self, recipe: Recipe, seed: int, clock: Clock, tally: Tally, task_map: Map) -> None:
        self.recipe, self.seed, self.clock, self.tally = recipe, seed, clock, tally
        self.population: list[Any] = []
        toolbox = recipe.toolbox
        if hasattr(toolbox, "should_stop"):
            toolbox.should_stop.source = clock
        toolbox.register("map", self._counting_map, task_map)
        for alias in ("mate", "mutate", "mutate_pair"):
            if hasattr(toolbox, alias):
                toolbox.decorate(alias, partial(Decorated, self._in_time))
        if recipe.strategy is not None:
            toolbox.register("generate", recipe.strategy.generate)
            toolbox.register("update", recipe.strategy.update)

    def populate(self, strings: Sequence[Sequence[int]]) -> None:
        """Make and price a population that holds `strings`. It stays short if time runs out."""
        toolbox, population = self.recipe.toolbox, self.population
        with self._seeded():
            template = toolbox.individual()
            for genes in strings:
                population.append(toolbox.clone(template))
                overwrite(population[-1], genes)
            if not strings:
                population.append(template)
            while len(population) < self.recipe.population_size and not self.clock():
                population.append(toolbox.individual())
            for member, values in zip(population, toolbox.map(toolbox.evaluate, population), strict=True):
                member.fitness.values = values

    def advance(self) -> None:
        """Run one generation."""
        recipe, toolbox = self.recipe, self.recipe.toolbox
        if hasattr(toolbox, "live_population"):
            toolbox.live_population.follow(self.population)
        if recipe.strategy is None:
            positional = (self.population, toolbox)
        else:
            recipe.strategy.population, recipe.strategy.generation = self.population, self.tally.generation
            positional = (toolbox,)  # type: ignore[assignment]
        self.tally.generation += 1
        with self._seeded(), suppress(_OutOfTime):
            recipe.evolve(*positional, ngen=1, halloffame=self.tally, verbose=False, **recipe.arguments)

    def _counting_map(self, task_map: Map, function: Callable[[Any], Any], items: Any) -> Any:
        items = list(items)
        if function is self.recipe.toolbox.evaluate:
            self.tally.evaluations += len(items)
            if self.recipe.costly_tasks:  # Beside those, an evaluation is not worth sending.
                return map(function, items)
        return task_map(function, items)

    def _in_time(self, operator: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        if self.clock():
            raise _OutOfTime
        return operator(*arguments, **keywords)

    @contextmanager
    def _seeded(self) -> Iterator[None]:
        """Seed the global generators for this generation, and give the caller's back afterwards."""
        with _GLOBAL_GENERATORS:
            callers, callers_numpy = random.getstate(), np.random.get_bit_generator()  # type: ignore[attr-defined]
            random.seed(f"{self.seed}/{self.tally.generation}")
            _use_for_numpy(np.random.SFC64(random.getrandbits(32)))
            try:
                yield
            finally:
                random.setstate(callers)
                _use_for_numpy(callers_numpy)
