"""What a run has found so far."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from deap_cells.model.design import label_free, same_cost
from deap_cells.model.instance import Instance
from deap_cells.model.result import Improvement
from deap_cells.operators.evaluation import Evaluator
from deap_cells.search.budget import Clock


class Record:
    """A hall of fame for DEAP: the cheapest distinct designs, or else the least infeasible one.

    It prices individuals itself, since an algorithm's fitness may hold any penalty.
    """

    def __init__(self, instance: Instance, alternatives: int, clock: Clock) -> None:
        self.evaluator = Evaluator(instance)
        self.generation = self.evaluations = 0
        self.score = math.inf
        self.best: dict[tuple[int, ...], tuple[int, ...]] = {}
        self.history: list[Improvement] = []
        self._cells, self._room, self._clock = instance.cells, alternatives + 1, clock

    @property
    def cost(self) -> float | None:
        return self.score if self.score < self.evaluator.ceiling else None

    @property
    def full(self) -> bool:
        return len(self.best) >= self._room

    def update(self, individuals: Iterable[Any]) -> None:
        """Take in a generation."""
        before = self.score
        self.consider(individuals)
        if self.score < before and self.cost is not None:
            self.history.append(
                Improvement(self._clock.seconds, self.generation, self.evaluations, self.score)
            )

    def consider(self, strings: Iterable[Sequence[int]]) -> None:
        for genes in dict.fromkeys(map(tuple, strings)):  # A converged generation is mostly repeats.
            score = self.evaluator.score(genes)
            if score >= self.score and len(self.best) >= self._room:
                continue
            if same_cost(score, self.score):
                if not self.full:
                    self.best.setdefault(label_free(genes, self._cells), genes)
            elif score < self.score:
                self.best, self.score = {label_free(genes, self._cells): genes}, score
