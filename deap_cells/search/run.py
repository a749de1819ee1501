"""One evolutionary run: its budget, progress, checkpoints and result."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from deap_cells.model.design import Design, same_cost
from deap_cells.model.instance import Instance
from deap_cells.model.result import Result
from deap_cells.search.budget import Budget, Clock
from deap_cells.search.checkpoint import State
from deap_cells.search.evolution import Evolution
from deap_cells.search.maps import Map
from deap_cells.search.recipe import Recipe
from deap_cells.search.record import Record

_SECONDS_BETWEEN_SAVES = 0.5


class Progress(NamedTuple):
    """A run as it stands. `cost` is None until a design is feasible."""

    seconds: float
    generation: int
    cost: float | None
    lower_bound: float


class Run:
    """Holds all that is known so far, so that an interrupted run still has an answer."""

    def __init__(
        self, instance: Instance, recipe: Recipe, seed: int, alternatives: int, clock: Clock
    ) -> None:
        self.instance, self.recipe, self.seed, self.clock = instance, recipe, seed, clock
        self.record = Record(instance, alternatives, clock)
        regeneration = getattr(recipe.toolbox, "regeneration", None)
        self.counters: Counter[str] = regeneration.counters if regeneration else Counter()

    def begin(self, task_map: Map, start: Design | None, saved: State | None) -> None:
        self._evolution = Evolution(self.recipe, self.seed, self.clock, self.record, task_map)
        if saved is None:
            strings = [start.genes] if start else []
            self.record.update(strings)
            self._evolution.populate(strings)
            self.record.update(self._evolution.population)
            return
        self.record.consider(saved.best)
        self.record.history = list(saved.history)
        self._evolution.populate(saved.population)
        self.record.generation, self.record.evaluations = saved.generation, saved.evaluations
        for name, count in saved.counters.items():
            self.counters[name] = count

    def evolve(
        self,
        budget: Budget,
        bound: float,
        save: Callable[[State], None] | None,
        progress: Callable[[Progress], None] | None,
    ) -> str:
        """Run generations until there is a reason to stop, and return it."""
        next_save = 0.0
        while True:
            reason = self._stop_reason(budget, bound)
            if save and (reason or self.clock.seconds >= next_save):
                began = self.clock.seconds
                save(self._state())
                # Saving a large population must not take over the run.
                next_save = began + max(_SECONDS_BETWEEN_SAVES, 20 * (self.clock.seconds - began))
            if progress:
                progress(Progress(self.clock.seconds, self.record.generation, self.record.cost, bound))
            if reason:
                return reason
            self._evolution.advance()

    def result(self, bound: float, **details: Any) -> Result:
        record = self.record
        designs = [Design(self.instance, genes) for genes in record.best.values()]
        details |= {
            "seconds": self.clock.seconds,
            "generations": record.generation,
            "evaluations": record.evaluations,
            "history": tuple(record.history),
            "counters": {name: count for name, count in self.counters.items() if self.counters.total()},
        }
        if not designs:
            return Result(instance=self.instance, status="unknown", design=None, lower_bound=bound, **details)
        others = tuple(designs[1:]) if designs[0].feasible else ()
        return Result.of_design(designs[0], bound, alternatives=others, **details)

    def _stop_reason(self, budget: Budget, bound: float) -> str | None:
        record = self.record
        if record.cost is not None and same_cost(record.cost, bound) and record.full:
            return "met the lower bound"
        stalled = record.generation - (record.history[-1].generation if record.history else 0)
        return budget.spent(self.clock.seconds, record.generation, record.evaluations, stalled)

    def _state(self) -> State:
        return State(
            generation=self.record.generation,
            evaluations=self.record.evaluations,
            seconds=self.clock.seconds,
            population=[list(map(int, member)) for member in self._evolution.population],
            best=[tuple(map(int, genes)) for genes in self.record.best.values()],
            history=list(self.record.history),
            counters=dict(self.counters),
        )
