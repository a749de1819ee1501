"""NSGA-II with the memetic operators, as a strategy for `eaGenerateUpdate`."""

import random
from collections.abc import Sequence
from typing import Any

import numpy as np
from deap import base

from deap_cells.model.instance import Instance
from deap_cells.operators.evaluation import Evaluator
from deap_cells.operators.individual import overwrite
from deap_cells.operators.memetic_strategy import MemeticStrategy, Order

_NEIGHBOURS = 64
_TOWARDS_TOTAL_COST = 0.25


class FrontStrategy(MemeticStrategy):
    """Each child has a direction, and parents that are good in it.

    A weighted sum reaches only the front's convex hull, so each generation also holds some plain
    neighbours of members. `toolbox.select` chooses among distinct points.
    """

    def __init__(self, toolbox: base.Toolbox, population: list[Any], instance: Instance, size: int = 100) -> None:
        super().__init__(toolbox, population, size=size)
        self._cells, self._evaluator = instance.cells, Evaluator(instance)

    def generate(self) -> list[Any]:
        return super().generate() + [self._neighbour() for _ in range(_NEIGHBOURS)]

    def update(self, children: list[Any]) -> None:
        # Of equal points the newest stays, so that the search drifts across plateaus.
        distinct = {member.fitness.values: member for member in self.population + children}
        self.population[:] = self.toolbox.select(list(distinct.values()), self.size)

    def _order(self) -> Order:
        members = [member for member in self.population if self._evaluator.feasible(member)] or self.population
        values = np.array([member.fitness.values for member in members])
        if random.random() < _TOWARDS_TOTAL_COST:
            weights, scores = [0.0] * values.shape[1], list(map(self._evaluator.score, members))
        else:
            weights = _random_direction(values)
            scores = (values @ weights).tolist()
        ranked = [members[index] for index in np.argsort(scores, kind="stable")]
        genes, settings = self._order_from(ranked[: max(4, len(ranked) // 8)])
        return Order(genes, settings | {"weights": weights})

    def _neighbour(self) -> Any:
        """A member with a few parts moved or swapped."""
        child = self.toolbox.clone(random.choice(self.population))
        genes, cells = list(child), self._cells
        for _ in range(1 + int(random.expovariate(1.0))):
            part, other = (random.randrange(len(genes)) for _ in range(2))
            cell, other_cell = (genes[part] - 1) % cells, (genes[other] - 1) % cells
            target = random.choice((cell, other_cell, other_cell, random.randrange(cells)))
            if target == other_cell and random.random() < 0.5:
                genes[other] += cell - other_cell
            genes[part] = random.randrange(0, child.bounds[part], cells) + target + 1
        overwrite(child, genes)
        return child


def _random_direction(values: np.ndarray) -> Sequence[float]:
    """Weights per unit of each objective, which favour the ends of the front a little."""
    spread = np.ptp(values, axis=0)
    spread = np.where(spread > 0, spread, np.maximum(np.abs(values[0]), 1.0))
    return [(random.gammavariate(0.6, 1.0) + 1e-9) / width for width in spread.tolist()]
