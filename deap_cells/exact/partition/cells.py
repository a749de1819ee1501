"""The cells that a pricing problem allows. Each is a row of each part's plan, then of each type's copies."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.packing import Int32s
from deap_cells.kernels.pricing.problem import ABSENT_PART, ALLOWANCE, Pricing
from deap_cells.model.arrays import Floats, Ints


class Usage(NamedTuple):
    """By cell or plan, and by type: the users, their load, their moves' cost, and those that may not move."""

    users: Floats
    loads: Floats
    moving: Floats
    bound: Floats


def plan_of_visits(problem: Pricing) -> Ints:
    return np.repeat(np.arange(len(problem.plan_value)), np.diff(problem.first_visit))


class Cells:
    def __init__(self, problem: Pricing) -> None:
        self.problem = problem
        self._parts = int(problem.plan_part[-1]) + 1
        is_bound = problem.visit_cost == np.inf
        # The last row is that of an absent part.
        self._tables = np.zeros((len(problem.plan_value) + 1, len(Usage._fields), len(problem.price)))
        self._tables[plan_of_visits(problem), :, problem.visit_machine] = np.column_stack(
            [np.ones(len(is_bound)), problem.visit_share, np.where(is_bound, 0, problem.visit_cost), is_bound]
        )
        self.of_plans = Usage(*self._tables[:-1].transpose(1, 0, 2))

    def has(self, cells: Int32s) -> NDArray[np.bool_]:
        """By cell and part."""
        return cells[:, : self._parts] != ABSENT_PART

    def copies(self, cells: Int32s) -> Int32s:
        return cells[:, self._parts :]

    def work(self, cells: Int32s) -> Usage:
        plans = np.sort(cells[:, : self._parts])[:, -self.has(cells).sum(axis=1).max(initial=1) :]
        return Usage(*self._tables[plans.T].sum(axis=0).transpose(1, 0, 2))

    def equipped(self, plans: Int32s, prices: Floats) -> Int32s:
        """The allowed cells of these plans. Each holds what it must, then what saves most for each copy."""
        problem, work = self.problem, self.work(plans)
        needed = _copies_for(work)
        saving = (work.moving / needed.clip(min=1) - prices) * (needed <= problem.most_copies)
        saving[work.bound > 0] = np.inf
        for one, other in problem.rivals:
            saving[np.arange(len(plans)), np.where(saving[:, one] < saving[:, other], one, other)] = 0
        order, in_all = np.argsort(-saving, axis=1), np.zeros_like(needed)
        np.put_along_axis(in_all, order, np.take_along_axis(needed, order, 1).cumsum(axis=1), 1)
        cells = np.hstack([plans, (needed * (saving > 0) * (in_all <= problem.most_in_all)).astype(np.int32)])
        return cells[self.allows(cells, work)]

    def allows(self, cells: Int32s, work: Usage | None = None) -> NDArray[np.bool_]:
        problem = self.problem
        has = self.has(cells)
        copies = self.copies(cells)
        work = work or self.work(cells)
        is_usable, (one, other, together) = np.zeros(len(self._tables), bool), problem.rules.T
        is_usable[problem.plans] = is_usable[ABSENT_PART] = True
        faults = (
            ~is_usable[cells[:, : self._parts]],
            (copies > problem.most_copies) | np.where(copies, copies < _copies_for(work), work.bound > 0),
            (copies[:, problem.rivals] > 0).all(axis=2),
            np.where(together, has[:, one] != has[:, other], has[:, one] & has[:, other]),
        )
        sizes = has.sum(axis=1)
        fits = (problem.least_parts <= sizes) & (sizes <= problem.most_parts)
        return fits & (copies.sum(axis=1) <= problem.most_in_all) & ~np.hstack(faults).any(axis=1)


def _copies_for(work: Usage) -> Floats:
    return np.ceil(work.loads - ALLOWANCE).clip(min=1) * (work.users > 0)
