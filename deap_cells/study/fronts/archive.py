"""Every non-dominated point that a search has met."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from deap_cells.model.instance import TOLERANCE
from deap_cells.operators.evaluation import Evaluator


class Archive:
    """A hall of fame with one feasible string per point. Values that differ by rounding are equal.

    DEAP's `ParetoFront` would keep infeasible strings, and every relabelling of a design.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self.generation = self.evaluations = self.last_change = 0
        self._evaluator = evaluator
        # One attribute, so that Ctrl-C cannot leave the two out of step.
        self._members: tuple[np.ndarray, list[Sequence[int]]] = np.empty((0, len(evaluator.objectives))), []

    @property
    def strings(self) -> list[Sequence[int]]:
        return self._members[1]

    def update(self, individuals: Iterable[Any]) -> None:
        for individual in individuals:
            if self._evaluator.feasible(individual):
                self._offer(np.array(individual.fitness.values), individual)

    def _offer(self, point: np.ndarray, genes: Sequence[int]) -> None:
        points, strings = self._members
        slack = TOLERANCE * np.abs(point) + 1e-12
        if (points <= point + slack).all(axis=1).any():
            return
        kept = np.flatnonzero((points < point - slack).any(axis=1))
        self._members = np.vstack([points[kept], point]), [*(strings[index] for index in kept), tuple(genes)]
        self.last_change = self.generation
