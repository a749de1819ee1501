"""Every non-dominated point that a search has met."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

import numpy as np

from deap_cells.bounds.diagnosis import diagnose
from deap_cells.kernels.stopping import OutOfBudget, String
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, is_listed, processing_cost, total_cost
from deap_cells.model.precision import cost_tolerance
from deap_cells.model.runs import Improvement
from deap_cells.operators.evaluation import Evaluator
from deap_cells.search.checkpoint import RunState
from deap_cells.search.identity import check_rescored
from deap_cells.search.problem import Fitnesses, Moment, Tracker

# Of a saved front: a user's objective may be too slow for all.
_POINTS_RESCORED = 3


class Archive(Tracker):
    """Tracks a run with one feasible string per point. Values that differ by rounding are equal.

    DEAP's `ParetoFront` would keep infeasible strings, and every relabelling of a design. Its history counts
    the points, and `trail` has each that it admitted since it began or resumed, after the moment. Unless it
    `trusts_fitness`, it evaluates each string itself.
    """

    def __init__(self, instance: Instance, objectives: Sequence[Objective], trusts_fitness: bool) -> None:
        super().__init__()
        self.obstacle = "proved infeasible" if diagnose(instance) else None
        self._instance, self._objectives, self._trusts_fitness = instance, objectives, trusts_fitness
        # The share of each objective that no design avoids.
        self._fixed = [None if one in (total_cost, processing_cost) else 0.0 for one in objectives]
        # One attribute, so that Ctrl-C cannot leave the two out of step.
        self.members: tuple[np.ndarray, list[String]] = np.empty((0, len(objectives))), []
        self.trail: list[tuple[float, int, int, list[float]]] = []

    def update(self, fitnesses: Fitnesses, moment: Moment) -> None:
        before = self.members
        known = {genes: it for genes, it in fitnesses.items() if self._trusts_fitness and len(it)}
        values: Any = np.array(list(known.values())).reshape(-1, 1, len(self._objectives))
        is_covered = dict(zip(known, (values >= before[0]).all(axis=2).any(axis=1).tolist(), strict=True))
        try:
            for genes in (
                genes for genes in fitnesses if not is_covered.get(genes) and self._is_feasible(genes)
            ):
                with suppress(OutOfBudget):
                    self._admit(known[genes] if genes in known else self._evaluate(genes), genes, moment)
        finally:
            if self.members is not before:
                self.histories[0].append(Improvement(*moment, len(self.members[1])))

    def reaches(self, target: Sequence[float]) -> bool:
        return bool((self.members[0] <= target + self._slack(target)).all(axis=1).any())

    def progress(self, seconds: float, generation: int) -> tuple[int, int]:
        return generation, len(self.members[1])

    def saved(self) -> dict[str, Any]:
        return {"points": self.members[0], "best": self.members[1]}

    def restore(self, state: RunState, evaluate: Callable[[String], Sequence[float]]) -> None:
        strings = list(map(tuple, state.best))
        self.members = np.array(state.points).reshape(-1, len(self._objectives)), strings
        own = [at for at, objective in enumerate(self._objectives) if not is_listed(objective)]
        for genes, point in zip(strings[:_POINTS_RESCORED], state.points, strict=False):
            for at in own:
                check_rescored(point[at], partial(self._value, genes, at))

    @cached_property
    def _evaluate(self) -> Evaluator:
        """Not made at once, since it may have to be compiled."""
        return Evaluator(self._instance, self._objectives)

    def _value(self, genes: String, objective: int) -> float:
        return self._evaluate(genes)[objective]

    def _is_feasible(self, genes: String) -> bool:
        with suppress(ValueError):  # An `evaluate` of one's own may be given what is no string.
            return self._evaluate.feasible(genes)
        return False

    def _slack(self, values: Sequence[float]) -> np.ndarray:
        pairs = zip(values, self._fixed, strict=True)
        return np.array([cost_tolerance(self._instance, *pair) for pair in pairs]) + 1e-12

    def _admit(self, values: Sequence[float], genes: String, moment: Moment) -> None:
        (points, strings), point, slack = self.members, np.array(values), self._slack(values)
        if not (points <= point + slack).all(axis=1).any():
            kept = np.flatnonzero((points < point - slack).any(axis=1))
            self.members = np.vstack([points[kept], point]), [*(strings[index] for index in kept), genes]
            self.trail.append((*moment, point.tolist()))
