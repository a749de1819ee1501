"""The one run loop: a recipe's DEAP function, called one generation at a time until a budget is spent."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, Protocol

from deap import tools

from deap_cells.kernels.stopping import timed_by
from deap_cells.model.errors import InputError
from deap_cells.operators.decoration import registered
from deap_cells.operators.individual import overwrite
from deap_cells.operators.seeding import seeded
from deap_cells.search.budget import Budget, Clock
from deap_cells.search.harness import Harness, OutOfBudget
from deap_cells.search.maps import Map, checked_workers, count_workers, task_map
from deap_cells.search.recipe import FinalPopulation, Recipe, given_population

_EVALUATIONS_PER_TASK = 16


class Tracker(Protocol):
    """Keeps the answer of a run."""

    def update(self, individuals: list[Any], evolution: "Evolution") -> None: ...

    @property
    def last_gain(self) -> int:
        """The generation that last improved the answer."""

    @property
    def finished(self) -> str | None:
        """Why nothing is left to find, if so."""


class _HallOfFame(tools.HallOfFame):
    """DEAP's, of one member. It also passes on all that it is shown."""

    def __init__(self, listener: Callable[[list[Any]], None]) -> None:
        super().__init__(1, similar=lambda one, other: list(one) == list(other))
        self._listener = listener

    def update(self, population: Iterable[Any]) -> None:
        individuals = list(population)
        self._listener(individuals)
        if evaluated := [member for member in individuals if member.fitness.wvalues]:
            super().update([max(evaluated, key=lambda member: member.fitness.wvalues)])


class Evolution:
    """A population under a recipe. Each generation is seeded by its number, so a run can resume at any."""

    def __init__(self, recipe: Recipe, seed: int, budget: Budget, clock: Clock, tracker: Tracker) -> None:
        self.recipe, self.seed, self.budget, self.clock, self.tracker = recipe, seed, budget, clock, tracker
        self.generation = 0
        self.population: list[Any] = []
        # Where the workers decide it.
        self.children: int | None = None
        self.halloffame = _HallOfFame(self._track)
        self._given = given_population(recipe.strategy)
        self._harness: Harness | None = None
        self._tracked = False

    @property
    def evaluations(self) -> int:
        return self._harness.evaluations if self._harness else 0

    def chosen_map(
        self, algorithm: str, given: Map | None, workers: int | None
    ) -> AbstractContextManager[Map]:
        """The map that is `given`, or the toolbox's own, or else threads if the tasks are worth them."""
        recipe = self.recipe
        toolbox_map = None if registered(recipe.toolbox, "map") is map else recipe.toolbox.map
        if given and toolbox_map:
            warnings.warn("the map given to the run is used, and the toolbox's own is not", stacklevel=1)
        own_map = given or toolbox_map
        if recipe.follows_workers:
            self.children = self.budget.children_for(count_workers(own_map, workers))
        if not self.children and (workers or 1) > 1 and (own_map or not recipe.costly_tasks):
            reason = "a map is given" if own_map else f"{algorithm} has no task worth a thread"
            warnings.warn(f"the {workers} workers are not used, since {reason}", stacklevel=1)
        threads, batch = (checked_workers(workers), 1) if recipe.costly_tasks else (1, _EVALUATIONS_PER_TASK)
        return task_map(own_map, threads, self.clock, batch)

    @contextmanager
    def on(self, task_map: Map) -> Iterator[None]:
        """The block within which it is started or resumed, and then run."""
        recipe, limit = self.recipe, self.budget.evaluations
        # A generation may finish after the evaluations run out, but may not go on without end.
        most_evaluations = math.inf if limit is None else 2 * limit + recipe.population_size
        self._harness = Harness(recipe, self.clock, task_map, most_evaluations)
        try:
            with timed_by(self.clock):
                yield
        finally:
            if recipe.strategy is not None:
                recipe.strategy.population = final = FinalPopulation(self.population)
                final.given = self._given

    def start(self, strings: Sequence[Sequence[int]] = ()) -> None:
        """Make and evaluate the first population, which holds `strings`. It stays short if time runs out."""
        toolbox = self.recipe.toolbox
        with self._seeded():
            first = self._new_template()
            given = [*map(self.individual_with, strings), *map(toolbox.clone, self._given)]
            self.population = given or [first]
            while len(self.population) < self.recipe.population_size and not self.clock():
                self.population.append(toolbox.individual())
            self._evaluate(self.population)
        self.halloffame.update(self.population)

    @contextmanager
    def resuming(self, generation: int, evaluations: int) -> Iterator[Callable[[list[Any]], list[Any]]]:
        """Yields a function that evaluates individuals, for the block that rebuilds a saved state."""
        with self._seeded():
            self._new_template()
            yield self._evaluate
        self.generation, self._harness.evaluations = generation, evaluations  # type: ignore[union-attr]

    def individual_with(self, genes: Sequence[int]) -> Any:
        individual = self.recipe.toolbox.clone(self.template)
        overwrite(individual, genes)
        return individual

    def run(self, report: Callable[[str | None], None]) -> str:
        """Run generations until there is a reason to stop, and return it. `report` hears it before each."""
        self._harness.armed, idle = True, 0  # type: ignore[union-attr]
        while True:
            evaluations, stalled = self.evaluations, self.generation - self.tracker.last_gain
            spent = self.budget.spent(self.clock.seconds, self.generation, evaluations, stalled, idle)
            report(reason := self.tracker.finished or spent)
            if reason:
                return reason
            self._advance()
            idle = idle + 1 if self.evaluations == evaluations else 0

    def _advance(self) -> None:
        recipe, strategy, returned = self.recipe, self.recipe.strategy, None
        if strategy is not None:
            strategy.population, strategy.generation = self.population, self.generation
            if self.children:
                strategy.children = self.children  # type: ignore[attr-defined]
        positional = (self.population, recipe.toolbox) if strategy is None else (recipe.toolbox,)
        self.generation, self._tracked = self.generation + 1, False
        with self._seeded(), suppress(OutOfBudget):
            returned = recipe.evolve(
                *positional, ngen=1, halloffame=self.halloffame, verbose=False, **recipe.arguments
            )
        self.population = (
            strategy.population if strategy is not None else _population_in(returned) or self.population
        )
        if not self._tracked:
            self.halloffame.update(self.population)

    def _track(self, individuals: list[Any]) -> None:
        self._tracked = True
        self.tracker.update(individuals, self)

    def _new_template(self) -> Any:
        """Keep an individual of the toolbox's own type, to hold genes that come from outside."""
        toolbox = self.recipe.toolbox
        if not hasattr(toolbox, "individual") and not self._given:
            raise InputError("a Recipe's toolbox needs `individual`, unless its strategy has a population")
        first = toolbox.individual() if hasattr(toolbox, "individual") else self._given[0]
        self.template = toolbox.clone(first)
        return first

    def _evaluate(self, individuals: list[Any]) -> list[Any]:
        toolbox = self.recipe.toolbox
        for member, values in zip(individuals, toolbox.map(toolbox.evaluate, individuals), strict=True):
            member.fitness.values = values
        return individuals

    def _seeded(self) -> Any:
        return seeded(f"{self.seed}/{self.generation}")


def _population_in(returned: Any) -> list[Any] | None:
    """Of what a loop returns: a list of individuals, alone or before a logbook."""
    first = returned[0] if isinstance(returned, tuple) and returned else returned
    return first if isinstance(first, list) and first and hasattr(first[0], "fitness") else None
