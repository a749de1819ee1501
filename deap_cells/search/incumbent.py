"""The best designs that a run has found so far."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, objective_name, total_cost
from deap_cells.model.precision import same_cost, same_value
from deap_cells.model.result import Improvement
from deap_cells.operators.evaluation import Evaluator
from deap_cells.search.evolution import Evolution

# The value of a feasible individual, given its total cost.
Measure = Callable[[Any, float], float]


class Incumbent:
    """The distinct feasible designs of least `value`, and the improvements that led to them."""

    def __init__(self, instance: Instance, name: str, measure: Measure | None, room: int) -> None:
        self.name, self.value = name, math.inf
        self.designs: list[Design] = []
        self.history: list[Improvement] = []
        self._instance, self._measure, self._room = instance, measure, room
        self.ties = same_value if measure else partial(same_cost, instance)

    @property
    def full(self) -> bool:
        return len(self.designs) >= self._room

    def offer(self, genes: tuple[int, ...], individual: Any, cost: float) -> None:
        value = self._measure(individual, cost) if self._measure else cost
        if (value >= self.value and self.full) or not math.isfinite(value):
            return
        if self.designs and self.ties(value, self.value):
            if not self.full and (design := Design(self._instance, genes)) not in self.designs:
                self.designs.append(design)
        elif value < self.value:
            self.designs, self.value = [Design(self._instance, genes)], value


class Standings:
    """Tracks a run for one objective. It checks and prices individuals itself: a fitness may hold anything.

    Where the toolbox evaluates by a function of its own, named `fitness`, the fittest design is tracked too.
    `closest` is the least infeasible string, while there is no design.
    """

    def __init__(
        self, instance: Instance, objective: Objective, alternatives: int, fitness: str | None
    ) -> None:
        self.bound = 0.0
        self.closest: tuple[float, tuple[int, ...]] = math.inf, ()
        self._instance, self._costs = instance, Evaluator(instance)
        self._evaluate, self._trusts_fitness = Evaluator(instance, [objective]), fitness is None
        measure = None if objective is total_cost else self._objective_value
        self.best = Incumbent(instance, objective_name(objective), measure, alternatives + 1)
        self.fittest = Incumbent(instance, fitness, _fitness_value, alternatives + 1) if fitness else None
        self.incumbents = [self.best, self.fittest] if self.fittest else [self.best]

    def update(self, individuals: list[Any], evolution: Evolution) -> None:
        before = [incumbent.value for incumbent in self.incumbents]
        self.consider(individuals)
        for incumbent, value in zip(self.incumbents, before, strict=True):
            if incumbent.value < value:
                moment = evolution.clock.seconds, evolution.generation, evolution.evaluations
                incumbent.history.append(Improvement(*moment, incumbent.value))

    def consider(self, individuals: Iterable[Any]) -> None:
        score, ceiling = self._costs.score, self._costs.ceiling
        # A converged generation is mostly repeats.
        for genes, individual in {tuple(member): member for member in individuals}.items():
            if (cost := score(genes)) < ceiling:
                for incumbent in self.incumbents:
                    incumbent.offer(genes, individual, cost)
            elif cost < self.closest[0]:
                self.closest = cost, genes

    @property
    def last_gain(self) -> int:
        return max((one.history[-1].generation for one in self.incumbents if one.history), default=0)

    @property
    def finished(self) -> str | None:
        """Only the total cost has a bound. A fitness of the toolbox's own must have met it too."""
        if self._evaluate.objectives != (total_cost,) or not self.best.full:
            return None
        met = all(same_cost(self._instance, one.value, self.bound) for one in self.incumbents)
        return "met the lower bound" if met else None

    @property
    def fitness_disagrees(self) -> bool:
        """Whether the toolbox's own fitness prefers a design that the objective does not."""
        if not self.fittest or not self.fittest.designs:
            return False
        values = (self._evaluate(design.genes)[0] for design in self.fittest.designs)
        return not any(self.best.ties(value, self.best.value) for value in values)

    def _objective_value(self, individual: Any, cost: float) -> float:
        """A user's function is slow, so it is not asked again where the fitness rules the individual out."""
        known = _fitness_value(individual, cost) if self._trusts_fitness else math.inf
        is_ruled_out = self.best.full and self.best.value <= known < math.inf
        return known if is_ruled_out else self._evaluate(individual)[0]


def _fitness_value(individual: Any, cost: float) -> float:
    """Lower is better. It is infinite for a string with no fitness, or with several values."""
    weighted: Any = individual.fitness.wvalues if hasattr(individual, "fitness") else ()
    return -float(weighted[0]) / abs(individual.fitness.weights[0]) if len(weighted) == 1 else math.inf
