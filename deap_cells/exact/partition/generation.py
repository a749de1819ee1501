"""Column generation. Walks find the cells, and only a finished search of all cells raises the bound."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from deap_cells.exact.partition.formulation import Duals, Formulation
from deap_cells.exact.partition.master import Master, Solution
from deap_cells.exact.partition.restrictions import Restrictions
from deap_cells.exact.partition.workers import Searched, Workers
from deap_cells.kernels.annealing.params import cost_scale
from deap_cells.kernels.numba_internals import WIDTH
from deap_cells.kernels.packing import Int32s
from deap_cells.kernels.pricing.branching import cells_below
from deap_cells.kernels.pricing.problem import ABSENT_PART
from deap_cells.kernels.pricing.walks import WalkParams, walked_cells
from deap_cells.kernels.side_by_side import CompileUnit
from deap_cells.kernels.warmup import smallest_instance
from deap_cells.model.arrays import unavoidable_cost
from deap_cells.model.design import Design


@dataclass(frozen=True)
class GenerationParams:
    walks: int = 16
    # In successive rounds that find nothing, the walks' duals are drawn this far back to earlier good ones.
    # Below the root the duals are steady enough.
    smoothing_at_root: tuple[float, ...] = (0.7, 0.0)
    smoothing: tuple[float, ...] = (0.0,)
    # New duals count as good unless their estimated bound falls by this share of the way to the programme's
    # cost.
    patience: float = 0.1
    # A search aims at a bound this share of the way to the programme's cost, since a weaker one is far
    # quicker to prove. The share doubles after each search of fewer than `quick_nodes`.
    first_stride: float = 0.15
    quick_nodes: int = 100_000
    # Duals that have not settled after this many rounds, and each doubling of it, are tried for a bound.
    early_rounds: int = 40
    nodes_per_round: int = 1500
    # A bound is left this share of the gap short of the programme's cost, unless that would close the gap.
    shortfall_at_root: float = 0.1
    shortfall: float = 0.4
    # A weaker bound comes off the parts' duals, where they pass this share of the safe ones. More comes off
    # those of the parts that a long search branched on, by this power.
    safe_share: float = 0.8
    score_power: float = 0.5
    # A node hands its branches this many cells for each part. In a large tree that would fill the memory.
    bequeathed_per_part: int = 5
    large_tree: int = 2000


GENERATION, WALKS = GenerationParams(), WalkParams()


class Estimate(NamedTuple):
    """Duals, and the bound that they would give if the walks had missed no cell. It proves nothing."""

    duals: Duals
    bound: float


class Inheritance(NamedTuple):
    """What a node starts from: cells that may serve there, and duals near the best."""

    cells: Int32s
    duals: Duals


class ColumnGeneration:
    def __init__(self, form: Formulation, start: Design, seed: int, workers: Workers) -> None:
        self.form, self._workers, self._rng = form, workers, np.random.default_rng(seed)
        self._money, typical_cost = cost_scale(form.shop).large, float(form.even_duals(start).parts.sum())
        self._stride, self._branching_scores = GENERATION.first_stride, np.ones(form.shop.parts)
        self._starts = np.full((1, form.parts + form.types), ABSENT_PART, np.int32)
        avoidable_cost = start.total_cost - unavoidable_cost(start.instance)
        self._master = Master(form, max(typical_cost, avoidable_cost) or 1.0)

    def restrict(self, restrictions: Restrictions, inherited: Inheritance) -> None:
        """Go to a node. A cell that it rules out may serve with other copies."""
        self._restrictions, self._allowed = restrictions, self.form.cells_under(restrictions)
        self._is_root = restrictions is self.form.root
        cells, self._centre = inherited
        self._master.add(self._allowed.equipped(cells[:, : self.form.parts], self._centre.prices))
        self.add(cells)
        self._master.restrict(restrictions, self._allowed)

    def bequest(self, solution: Solution, open_nodes: int) -> Inheritance:
        """The node's cheapest cells, which the programme may have dropped by the time of its branches."""
        cells = self._master.cells[self._allowed.allows(self._master.cells)]
        cheapest = np.argsort(self.form.values(cells, solution.duals))
        most = GENERATION.bequeathed_per_part * self.form.parts
        count = most if open_nodes < GENERATION.large_tree else len(solution.cells)
        return Inheritance(cells[cheapest[:count]], solution.duals)

    def add(self, cells: Int32s) -> bool:
        """Those that the node allows. Returns whether any was new."""
        return self._master.add(cells[self._allowed.allows(cells)])

    def solutions(self) -> Iterator[tuple[Solution, Estimate]]:
        """The programme's solution and the best recent duals, each round until the walks run dry."""
        form, failures, best = self.form, 0, Estimate(self._centre, -np.inf)
        solution = self._master.solve()
        smoothing = GENERATION.smoothing_at_root if self._is_root else GENERATION.smoothing
        while failures < len(smoothing):
            duals = solution.duals.towards(best.duals, smoothing[failures])
            cells = self._walked(duals, solution)
            least_value = float(form.values(cells, duals).min()) if len(cells) else duals.threshold
            bound = form.bound(duals, least_value, self._restrictions)
            if bound > best.bound - GENERATION.patience * (solution.cost - best.bound):
                self._centre, best = duals, Estimate(duals, bound)
            if self._add_paying(cells, solution):
                solution, failures = self._master.solve(), 0
            else:
                failures += 1
            yield solution, best

    def early_bounds(self, estimate: Estimate, proved: float, nodes: int) -> Iterator[float]:
        """Ever higher bounds from duals that have not settled, while a search stays within `nodes`."""
        while (stride := GENERATION.first_stride * (estimate.bound - proved)) > 0.002 * abs(estimate.bound):
            threshold = estimate.duals.threshold
            slack = self.form.bound(estimate.duals, threshold, self._restrictions) - proved - stride
            bound, _ = self._searched(self._lowered(estimate.duals, slack), lambda _, used: used > nodes)
            if bound < proved + stride / 2:
                return
            yield (proved := bound)

    def search(self, solution: Solution, proved: float, cutoff: float) -> tuple[float, bool]:
        """A bound of at least `proved`, and whether another round could raise it by much."""
        gap, columns = cutoff - solution.cost, self._master.added
        shortfall = GENERATION.shortfall_at_root if self._is_root else GENERATION.shortfall
        least_slack = shortfall * gap if gap > 0 else -0.9 * gap
        slack = max(least_slack, (1 - self._stride) * (solution.cost - proved))
        if solution.cost - slack <= proved:
            return proved, False
        duals = self._lowered(solution.duals, slack)
        bound, searched = self._searched(duals, lambda found, _: self._add_paying(found, solution))
        self._add_paying(searched.found, solution)
        if has_new := self._master.added > columns:
            self._starts = searched.found
        else:
            is_quick = searched.nodes < GENERATION.quick_nodes
            self._stride = min(1.0, 2 * self._stride) if is_quick else GENERATION.first_stride
        return max(proved, bound), has_new or (bound > proved and slack > least_slack)

    def _searched(self, duals: Duals, is_enough: Callable[[Int32s, int], bool]) -> tuple[float, Searched]:
        """The bound that a search of all cells proves, which is minus infinity if it is broken off."""
        form = self.form
        searched = self._workers.search(
            form.priced(self._allowed.problem, duals), form.parts, duals.threshold, is_enough
        )
        if searched.least_value is None:
            return -np.inf, searched
        if searched.nodes >= GENERATION.quick_nodes:
            self._branching_scores *= (
                0.05 + searched.branchings / searched.branchings.mean()
            ) ** GENERATION.score_power
            self._branching_scores /= self._branching_scores.mean()
        return form.bound(duals, searched.least_value, self._restrictions), searched

    def _lowered(self, duals: Duals, slack: float) -> Duals:
        """Duals whose bound is lower by `slack`.

        A little comes off the threshold, to leave room for rounding.
        """
        safe = GENERATION.safe_share * self.form.safe_duals(duals)
        excess = (duals.parts - safe).clip(min=0) * self._branching_scores
        lowered = duals.parts - 0.98 * slack * excess / (excess.sum() or 1.0)
        return duals._replace(
            parts=lowered, threshold=duals.threshold - 0.02 * slack / max(1, self._restrictions.most[-1])
        )

    def _walked(self, duals: Duals, solution: Solution) -> Int32s:
        self._workers.pause(1)
        form, problem = self.form, self.form.priced(self._allowed.problem, duals)
        starts = self._rng.choice(np.vstack([solution.cells, self._starts]), GENERATION.walks)[
            :, : form.parts
        ]
        plans = walked_cells(problem, starts, WALKS, self._money, int(self._rng.integers(2**63)))
        return self._allowed.equipped(plans, duals.prices)

    def _add_paying(self, cells: Int32s, solution: Solution) -> bool:
        """Returns whether any of them was new."""
        if not len(cells):
            return False
        gain = solution.duals.threshold - self.form.values(cells, solution.duals)
        return self._master.add(cells[gain > 1e-12 * solution.cost])


@cache
def _search_once() -> None:
    form = Formulation(smallest_instance(with_moves=False))
    cells_below(form.cells.problem, form.parts, 0.0).advance(1)


@cache
def _walk_once() -> None:
    form = Formulation(smallest_instance(with_moves=False))
    walked_cells(form.cells.problem, np.full((WIDTH, form.parts), ABSENT_PART, np.int32), WALKS, 1.0, 0)


PRICING = [
    CompileUnit("the search of all cells", _search_once),
    CompileUnit("the walks of single cells", _walk_once),
]
