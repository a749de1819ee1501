"""Branch and price: on the cells in use, on each type's copies, and then on which parts share a cell."""

import heapq
import math
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from deap_cells.bounds.pooled import common_divisor
from deap_cells.exact.partition.formulation import Formulation, Restrictions
from deap_cells.exact.partition.generation import GENERATION, ColumnGeneration
from deap_cells.exact.partition.master import Solution
from deap_cells.exact.partition.workers import Workers
from deap_cells.exact.worker import Link, SolverError
from deap_cells.kernels.pricing.problem import ABSENT_PART
from deap_cells.model.arrays import unavoidable_cost
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.precision import cost_tolerance

_WHOLE = 1e-5


def branch_and_price(
    link: Link, instance: Instance, *, floor: float, start: tuple[int, ...], seed: int, threads: int
) -> None:
    """Send higher bounds and better designs, and then "proved" if the two meet. `start` is feasible.

    Run it in a thread of its own: HiGHS refuses one where it has run with other settings.
    """

    def pause() -> None:
        if link.cancelled.is_set():
            raise SolverError("cancelled")

    design = Design(instance, start)
    with ThreadPoolExecutor(threads) as pool:
        columns = ColumnGeneration(Formulation(instance), design, seed, Workers(threads, pool.map, pause))
        _Tree(link, columns, design, floor).search()


class _Tree:
    """Its costs are those that a design can avoid. A node is kept with a bound that is proved for it."""

    def __init__(self, link: Link, columns: ColumnGeneration, start: Design, floor: float) -> None:
        instance = start.instance
        self._link, self._columns, self._best, self._form = link, columns, start, columns.form
        self._fixed, self._floor = unavoidable_cost(instance), floor
        self._unit = common_divisor(np.concatenate([self._form.shop.plan_cost, self._form.price]))
        self._order = count()
        self._nodes = [(floor - self._fixed, next(self._order), self._form.root, self._form.cells_of(start))]

    def search(self) -> None:
        while self._nodes and self._nodes[0][0] < self._cutoff:
            bound, _, restrictions, cells = heapq.heappop(self._nodes)
            self._columns.master.add(cells)
            bound, solution = self._bounded(restrictions, bound)
            if bound < self._cutoff:
                if not (branches := self._branches(restrictions, solution)):
                    return  # Rounding has the last word here, and the compact programme takes over.
                for branch in branches:
                    heapq.heappush(self._nodes, (bound, next(self._order), branch, solution.cells))
        self._link.send("proved")

    @property
    def _cutoff(self) -> float:
        """A node with this bound holds no better design."""
        cost = self._best.total_cost
        return cost - self._fixed - max(0.9 * self._unit, cost_tolerance(self._best.instance, cost) / 2)

    def _bounded(self, restrictions: Restrictions, bound: float) -> tuple[float, Solution]:
        columns = self._columns
        columns.master.restrict(restrictions)
        rounds, next_try, may_rise = 0, GENERATION.early_rounds, True
        while may_rise and bound < self._cutoff:
            for solution, estimate in columns.solutions(restrictions):  # noqa: B007 (the last one counts)
                if (rounds := rounds + 1) == next_try:
                    next_try, nodes = 2 * next_try, rounds * GENERATION.nodes_per_round
                    for bound in columns.early_bounds(restrictions, estimate, bound, nodes):  # noqa: B020
                        self._announce(bound)
            self._offer(solution)
            bound, may_rise = columns.search(restrictions, solution, bound, self._cutoff)
            self._announce(bound)
        return bound, solution

    def _offer(self, solution: Solution) -> None:
        holds_each_part_once = ((solution.cells != ABSENT_PART).sum(axis=0) == 1).all()
        if holds_each_part_once and len(solution.cells) <= self._form.shop.cells:
            design = self._form.design(solution.cells)
            if design.feasible and design.total_cost < self._best.total_cost:
                self._best = design
                self._link.send("design", design.genes)

    def _announce(self, bound: float) -> None:
        """Of the node in hand."""
        bound = min(bound, self._cutoff, self._nodes[0][0] if self._nodes else math.inf)
        if self._unit:
            bound = math.ceil(bound / self._unit - 1e-3) * self._unit
        if self._fixed + bound > self._floor:
            self._floor = self._fixed + bound
            self._link.send("bound", self._floor)

    def _branches(self, restrictions: Restrictions, solution: Solution) -> list[Restrictions]:
        counts, least, most = solution.counts, restrictions.least, restrictions.most
        fraction = np.abs(counts - counts.round())
        if least[-1] < most[-1]:  # Fewer cells are each larger, so this pays even at a whole count.
            return self._split(
                restrictions, -1, np.clip(np.floor(counts[-1] + _WHOLE), least[-1], most[-1] - 1)
            )
        if fraction.max() > _WHOLE:
            which = int(np.argmax((fraction > _WHOLE) * (1 + fraction * np.append(self._form.price, 0))))
            return self._split(restrictions, which, np.floor(counts[which]))
        has = solution.cells != ABSENT_PART
        together = has.T * solution.weights @ has
        fractionality = np.triu(np.minimum(together, 1 - together), 1)
        one, other = map(int, np.unravel_index(fractionality.argmax(), fractionality.shape))
        if fractionality[one, other] <= _WHOLE or any(
            rule[:2] == (one, other) for rule in restrictions.rules
        ):
            return []
        return [restrictions._replace(rules=(*restrictions.rules, (one, other, it))) for it in (True, False)]

    def _split(self, restrictions: Restrictions, which: int, count: float) -> list[Restrictions]:
        least, most = restrictions.least.copy(), restrictions.most.copy()
        least[which], most[which] = count + 1, count
        return [
            restrictions._replace(least=least),
            self._form.with_least_parts(restrictions._replace(most=most)),
        ]
