"""NSGA-II with the memetic operators, as a strategy for `eaGenerateUpdate`."""

import random
from typing import Any

import numpy as np
from deap import base

from deap_cells.model.instance import Instance
from deap_cells.operators.evaluation import Evaluator
from deap_cells.operators.individual import overwrite
from deap_cells.operators.memetic.params import FRONTS
from deap_cells.operators.memetic.strategy import MemeticStrategy
from deap_cells.operators.memetic.tasks import Task
from deap_cells.operators.moves import neighbour_of


class FrontStrategy(MemeticStrategy):
    """Each child has a direction, and parents that are good in it.

    A weighted sum reaches only the front's convex hull, so each generation also holds some plain
    neighbours of members. `toolbox.select` chooses among distinct points.
    """

    def __init__(self, toolbox: base.Toolbox, instance: Instance, children: int) -> None:
        super().__init__(toolbox, [], size=100, children=children, cxpb=0.7, mutpb=1.0)
        self._instance, self._evaluator = instance, Evaluator(instance)

    def generate(self) -> list[Any]:
        children = super().generate()
        # They cost most, so the run must see them even if its time ends among the neighbours.
        list(self.toolbox.map(self.toolbox.evaluate, children))
        return children + self._promising_neighbours()

    def update(self, children: list[Any]) -> None:
        # Of equal points the newest stays, so that the search drifts across plateaus.
        distinct = {member.fitness.values: member for member in self.population + children}
        self.population[:] = self.toolbox.select(list(distinct.values()), self.size)

    def _task(self) -> Task:
        members = [
            member for member in self.population if self._evaluator.feasible(member)
        ] or self.population
        values = np.array([member.fitness.values for member in members])
        if random.random() < FRONTS.towards_total_cost:
            weights, scores = [0.0] * values.shape[1], list(map(self._evaluator.score, members))
        else:
            weights = _random_direction(values)
            scores = (values @ weights).tolist()
        ranked = [members[index] for index in np.argsort(scores, kind="stable")]
        task = self._task_from(ranked[: max(4, len(ranked) // 8)])
        return task._replace(settings=task.settings | {"weights": weights})

    def _promising_neighbours(self) -> list[Any]:
        """Of many neighbours, a few that no member matches in every objective."""
        toolbox, tries = self.toolbox, max(200, min(2000, 15_000 // len(self.population[0])))
        parents = random.choices(self.population, k=tries)
        strings = [neighbour_of(parent, self._instance, random, FRONTS.one_more_part) for parent in parents]
        values = np.array(list(toolbox.map(toolbox.evaluate, strings)))
        known = np.array([member.fitness.values for member in self.population])
        promising = np.all(np.any(values[:, None] < known[None], axis=2), axis=1)
        promising[: FRONTS.stepping_stones] = True
        children = []
        for index in np.flatnonzero(promising)[-FRONTS.most_neighbours :]:
            children.append(toolbox.clone(parents[index]))
            overwrite(children[-1], strings[index])
        return children


def _random_direction(values: np.ndarray) -> list[float]:
    """Weights per unit of each objective, which favour the ends of the front a little."""
    spread = np.ptp(values, axis=0)
    spread = np.where(spread > 0, spread, np.maximum(np.abs(values[0]), 1.0))
    weights = [(random.gammavariate(0.6, 1.0) + 1e-9) / width for width in spread.tolist()]
    if random.random() < FRONTS.towards_an_end:
        weights[random.randrange(len(weights))] *= FRONTS.end_weight ** random.random()
    return weights
