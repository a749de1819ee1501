"""Judge the fronts of one instance on one scale, by hypervolume and IGD+."""

from collections.abc import Sequence
from itertools import compress

import moocore
import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike

from deap_cells.bounds.cheap import lower_bound
from deap_cells.model.arrays import Floats
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.result import Result
from deap_cells.model.runs import Improvement
from deap_cells.solving.fronts.front import Front
from deap_cells.study.trial import Outcome

HYPERVOLUME, IGD_PLUS = "hypervolume", "igd_plus"
# Times its sign, each is a cost.
SIGNS = {HYPERVOLUME: -1, IGD_PLUS: 1}
# In every scaled objective. Beyond 1, so that the ends of a front count too.
REFERENCE = 1.1
_MOST_STEPS = 100


class Yardstick:
    """Each objective runs from 0 at `low` to 1 at `high`, over the last fronts of all the runs.

    The reference front of IGD+ is made of the points that no run dominates.
    """

    def __init__(self, objectives: tuple[str, ...], runs: Sequence[Outcome]) -> None:
        self.objectives = objectives
        self._runs = runs
        points = np.array([point for run in runs for point in run.points] or [(0.0,) * len(objectives)])
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        self._reference_front = self._scaled(points[moocore.is_nondominated(points)])

    def judged(self, run: Outcome, measure: str) -> Outcome:
        """The run, with the measure times its sign as its cost, at the end and along the way."""
        if not run.points:
            return run
        trail = [point for *_, point in run.trail]
        # Where each generation that found anything ends in the trail.
        ends = list({generation: end for end, (_, generation, _, _) in enumerate(run.trail)}.values())
        kept = np.unique(np.linspace(0, len(ends) - 1, _MOST_STEPS).round().astype(int))
        cost, history = self._cost(run.points, measure), list[Improvement]()
        for end in (ends[at] for at in kept):
            then = cost if end == ends[-1] else max(cost, self._cost(trail[: end + 1], measure))
            if not history or then < history[-1].cost:
                history.append(Improvement(*run.trail[end][:3], then))
        return replace(run, cost=cost, history=tuple(history), trail=())

    def front(self, instance: Instance) -> Front:
        """The best of the points that have designs. Each result names a run that found it."""
        found = sorted(
            (point, run.key, genes)
            for run in self._runs
            for point, genes in zip(run.points, run.strings, strict=False)
        )
        is_best = moocore.is_nondominated([point for point, _, _ in found]) if found else []
        best, bound = list(compress(found, is_best)), lower_bound(instance)
        return Front(
            instance=instance,
            objectives=self.objectives,
            points=tuple(point for point, _, _ in best),
            results=tuple(
                Result.of_design(Design(instance, genes), bound, key.algorithm, seed=key.seed)
                for _, key, genes in best
            ),
            complete=False,
            stop_reason="the best of a study",
        )

    def _cost(self, points: ArrayLike, measure: str) -> float:
        scaled = self._scaled(points)
        if measure == HYPERVOLUME:
            return -float(moocore.hypervolume(scaled, ref=[REFERENCE] * len(self.objectives)))
        return float(moocore.igd_plus(scaled, ref=self._reference_front))

    def _scaled(self, points: ArrayLike) -> Floats:
        """A range that is only rounding counts as none."""
        spread = self.high - self.low
        return (np.asarray(points) - self.low) / np.where(spread > 1e-12 * np.abs(self.high), spread, 1.0)


def median_attainment(fronts: Sequence[Floats]) -> Floats:
    """Of two objectives: the corners of what at least half of the fronts reach. A front may be empty."""
    firsts = np.unique(np.concatenate([front[:, 0] for front in fronts]))
    reached = [
        np.where(front[:, 0] <= firsts[:, None], front[:, 1], np.inf).min(axis=1, initial=np.inf)
        for front in fronts
    ]
    corners = np.column_stack([firsts, np.sort(reached, axis=0)[(len(fronts) - 1) // 2]])
    corners = corners[np.isfinite(corners[:, 1])]
    return corners[np.diff(corners[:, 1], prepend=np.inf) < 0]
