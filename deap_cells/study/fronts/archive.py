"""Every non-dominated point that a search has met."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, processing_cost, total_cost
from deap_cells.model.precision import cost_tolerance
from deap_cells.operators.evaluation import Evaluator
from deap_cells.search.evolution import Evolution


class Archive:
    """Tracks a run with one feasible string per point. Values that differ by rounding are equal.

    DEAP's `ParetoFront` would keep infeasible strings, and every relabelling of a design.
    """

    finished = None

    def __init__(self, instance: Instance, objectives: Sequence[Objective]) -> None:
        self.last_gain = 0
        self._instance, self._evaluator = instance, Evaluator(instance)
        # The share of each objective that no design avoids.
        self._fixed = [None if one in (total_cost, processing_cost) else 0.0 for one in objectives]
        # One attribute, so that Ctrl-C cannot leave the two out of step.
        self._members: tuple[np.ndarray, list[Sequence[int]]] = np.empty((0, len(objectives))), []

    @property
    def strings(self) -> list[Sequence[int]]:
        return self._members[1]

    def update(self, individuals: list[Any], evolution: Evolution) -> None:
        for individual in individuals:
            if self._evaluator.feasible(individual) and self._admit(individual.fitness.values, individual):
                self.last_gain = evolution.generation

    def _admit(self, values: Sequence[float], genes: Sequence[int]) -> bool:
        points, strings = self._members
        point = np.array(values)
        slack = (
            np.array(
                [cost_tolerance(self._instance, *pair) for pair in zip(values, self._fixed, strict=True)]
            )
            + 1e-12
        )
        if (points <= point + slack).all(axis=1).any():
            return False
        kept = np.flatnonzero((points < point - slack).any(axis=1))
        self._members = np.vstack([points[kept], point]), [*(strings[index] for index in kept), tuple(genes)]
        return True
