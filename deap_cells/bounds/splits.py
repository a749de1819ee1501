"""A bound for small shops: the cheapest split of the parts into cells, with sets held as bit masks.

It prices one copy of each machine that a cell uses, and none of a type that has owned copies. Of the
limits it keeps only the largest cell's size, so it is the optimum where nothing else binds.
"""

import numpy as np
from numpy.typing import NDArray

from deap_cells.bounds.minimums import minimums
from deap_cells.model.arrays import Floats, Ints, plan_arrays, unavoidable_cost
from deap_cells.model.features import COPIES, LIMITS, PLAN_COSTS, supports
from deap_cells.model.instance import Instance

# These budgets hold the work to a few milliseconds.
_MOST_PARTS = 16
_MOST_MACHINES = 62
_MOST_CONTENTS = 100_000
_MOST_PAIRS = 2_000_000


@supports(PLAN_COSTS | LIMITS | COPIES, otherwise=0.0)
def split_bound(instance: Instance) -> float:
    """A total cost that no feasible design is below. It is 0 for a shop beyond the budgets."""
    parts, size = len(instance.parts), max(instance.cell_limits)
    if parts > _MOST_PARTS or len(instance.machines) > _MOST_MACHINES or size * instance.cells < parts:
        return 0.0
    if _count_contents(instance, size) > _MOST_CONTENTS:
        return 0.0
    avoidable = _cheapest_split(_cell_costs(instance, size), parts, min(instance.cells, parts), size)
    return unavoidable_cost(instance) + avoidable


def _count_contents(instance: Instance, size: int) -> float:
    """The ways to fill one cell with parts and plans."""
    by_size = np.ones(1)
    for part in instance.parts:
        by_size = np.convolve(by_size, [1, len(part.plans)])
    return by_size[: size + 1].sum()


def _cell_costs(instance: Instance, size: int) -> Floats:
    """For every set of parts, its least avoidable cost as one cell: infinite if the set is too large."""
    plans, least = plan_arrays(instance), minimums(instance)
    plan_machines = np.zeros(len(plans.plan_cost), np.int64)
    np.bitwise_or.at(plan_machines, plans.visit_plan, 1 << plans.visit_machine)
    members, machines, cost = np.zeros(1, np.int64), np.zeros(1, np.int64), np.zeros(1)
    for part in range(len(instance.parts)):
        own = np.flatnonzero((plans.plan_part == part) & least.viable)[:, None]
        has_room = np.flatnonzero(np.bitwise_count(members) < size)
        members = np.append(members, np.tile(members[has_room] | 1 << part, len(own)))
        machines = np.append(machines, machines[has_room] | plan_machines[own])
        cost = np.append(cost, cost[has_room] + plans.premium[own])
    price = np.where(least.machines.owned > 0, 0, least.machines.price)
    costs = np.full(1 << len(instance.parts), np.inf)
    np.minimum.at(costs, members, cost + _prices_of_sets(machines, price))
    return costs


def _prices_of_sets(machines: Ints, price: Floats) -> Floats:
    """Looked up a byte of the mask at a time."""
    bits = np.arange(256)[:, None] >> np.arange(8) & 1
    total = np.zeros(len(machines))
    for first in range(0, len(price), 8):
        eight = price[first : first + 8]
        total += (bits[:, : len(eight)] * eight).sum(axis=1)[machines >> first & 255]
    return total


def _cheapest_split(cell_cost: Floats, parts: int, cells: int, size: int) -> float:
    """Fill one cell after another, each with the first part that is left and any others."""
    everyone, budget = (1 << parts) - 1, _MOST_PAIRS
    groups = np.flatnonzero(cell_cost < np.inf).astype(np.int32)
    groups = groups[np.bitwise_count(groups) >= max(1, parts - (cells - 1) * size)]
    spent = np.append(np.full(everyone, np.inf), 0)  # By the set of parts that are left.
    for cells_left in range(cells - 1, 0, -1):
        states = np.flatnonzero(spent < np.inf).astype(np.int32)
        before, spent = spent, np.append(spent[0], np.full(everyone, np.inf))
        for first in (1 << part for part in range(parts)):
            left, group = states[_lowest_bit(states) == first], groups[_lowest_bit(groups) == first]
            budget -= len(left) * len(group)
            if budget < 0:
                return 0.0
            is_subset = (group & ~left[:, None]) == 0
            row, column = np.nonzero(is_subset)
            left, group = left[row], group[column]
            rest = left ^ group
            fits = np.bitwise_count(rest) <= cells_left * size
            np.minimum.at(spent, rest[fits], (before[left] + cell_cost[group])[fits])
    return float((spent + cell_cost).min())


def _lowest_bit(sets: NDArray[np.int32]) -> NDArray[np.int32]:
    return sets & -sets
