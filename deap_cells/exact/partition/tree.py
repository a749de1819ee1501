"""Branch and price. The node with the lowest bound comes first."""

import heapq
import math
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from deap_cells.bounds.pooled import common_divisor
from deap_cells.exact.partition.branches import branches_of
from deap_cells.exact.partition.formulation import Formulation
from deap_cells.exact.partition.generation import GENERATION, ColumnGeneration, Inheritance
from deap_cells.exact.partition.master import Solution
from deap_cells.exact.partition.workers import Workers
from deap_cells.exact.worker import Link
from deap_cells.model.arrays import move_arrays, unavoidable_cost
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.precision import cost_tolerance


def branch_and_price(
    link: Link, instance: Instance, *, floor: float, start: tuple[int, ...], seed: int, threads: int
) -> None:
    """Send higher bounds and better designs, and then "proved" if the two meet. `start` is feasible.

    Run it in a thread of its own: HiGHS refuses one where it has run with other settings.
    """
    design = Design(instance, start)
    with ThreadPoolExecutor(threads) as pool:
        columns = ColumnGeneration(
            Formulation(instance), design, seed, Workers(threads, pool.map, link.pause)
        )
        _Tree(link, columns, design, floor).search()


class _Tree:
    """Its costs are those that a design can avoid. A node is kept with a bound that is proved for it."""

    def __init__(self, link: Link, columns: ColumnGeneration, start: Design, floor: float) -> None:
        instance, moves = start.instance, move_arrays(start.instance).cost
        self._link, self._columns, self._best, self._form = link, columns, start, columns.form
        self._fixed, self._floor = unavoidable_cost(instance), floor
        self._unit = common_divisor(np.r_[self._form.shop.plan_cost, self._form.price, moves[moves < np.inf]])
        self._order = count()
        first = Inheritance(self._form.cells_of(start), self._form.even_duals(start))
        self._nodes = [(floor - self._fixed, next(self._order), self._form.root, first)]

    def search(self) -> None:
        while self._nodes and self._nodes[0][0] < self._cutoff:
            bound, _, restrictions, inherited = heapq.heappop(self._nodes)
            self._columns.restrict(restrictions, inherited)
            bound, solution = self._bounded(bound)
            if bound < self._cutoff:
                if not (branches := branches_of(self._form, restrictions, solution)):
                    return  # Rounding has the last word here, and the compact programme takes over.
                bequest = self._columns.bequest(solution, len(self._nodes))
                for branch in branches:
                    heapq.heappush(self._nodes, (bound, next(self._order), branch, bequest))
        self._link.send("proved")

    @property
    def _cutoff(self) -> float:
        """A node with this bound holds no better design."""
        cost = self._best.total_cost
        return cost - self._fixed - max(0.9 * self._unit, cost_tolerance(self._best.instance, cost) / 2)

    def _bounded(self, bound: float) -> tuple[float, Solution]:
        columns = self._columns
        rounds, next_try, may_rise = 0, GENERATION.early_rounds, True
        while True:
            for solution, estimate in columns.solutions():  # noqa: B007 (the last one counts)
                self._take_designs()
                if (rounds := rounds + 1) == next_try:
                    next_try, nodes = 2 * next_try, rounds * GENERATION.nodes_per_round
                    for bound in columns.early_bounds(estimate, bound, nodes):  # noqa: B020
                        self._announce(bound)
            self._offer(solution)
            bound, may_rise = columns.search(solution, bound, self._cutoff)
            self._announce(bound)
            if not may_rise or bound >= self._cutoff:
                return bound, solution

    def _take_designs(self) -> None:
        """Those that a search has found meanwhile. They are feasible."""
        while self._link.designs:
            design = Design(self._form.instance, self._link.designs.popleft())
            self._columns.add(self._form.cells_of(design))
            self._best = min(self._best, design, key=lambda it: it.total_cost)

    def _offer(self, solution: Solution) -> None:
        has = self._form.cells.has(solution.cells)
        if has.sum(axis=0).max(initial=0) <= 1 and len(has) <= self._form.shop.cells:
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
