"""A bound for shops of any size, which pools all cells into one."""

import math

import numpy as np

from deap_cells.bounds.minimums import minimums
from deap_cells.model.arrays import Floats, machine_field, move_arrays, plan_arrays, totals
from deap_cells.model.features import COPIES, LIMITS, OUTSIDE_WORK, PLAN_COSTS, supports
from deap_cells.model.instance import Instance

# Shrinking steps of the subgradient method, as shares of each machine's price.
_STEPS = 0.5 * 0.88 ** np.arange(30)
# Covers the rounding in a sum, relative to the size of its terms.
_ROUNDING = 1e-12


@supports(PLAN_COSTS | LIMITS | COPIES | OUTSIDE_WORK, otherwise=0.0)
def pooled_bound(instance: Instance) -> float:
    """The cheapest plans and the least copies, plus what dearer plans or further copies must add."""
    plans, least = plan_arrays(instance), minimums(instance)
    price, owned = least.machines.price, least.machines.owned
    plan_cost = np.where(least.viable, plans.plan_cost + _least_move_costs(instance), np.inf)
    cheapest = np.minimum.reduceat(plan_cost, plans.first_plan[:-1])
    paid_for = np.maximum(least.copies, owned)
    base = math.fsum(cheapest.tolist()) + math.fsum((price * (paid_for - owned)).tolist())
    if least.viable.sum() == len(instance.parts):  # With no choice of plan, the least copies say it all.
        return base
    premium = plan_cost - cheapest[plans.plan_part]
    extra = _pooled_extra(instance, premium, paid_for)
    unit = common_divisor(np.concatenate([premium[least.viable], price]))
    return base + (math.ceil(extra / unit) * unit if unit else extra)


def _least_move_costs(instance: Instance) -> Floats:
    """For each plan: its visits to shared machines, and the cheapest that a cell has no room for."""
    plans, cost = plan_arrays(instance), move_arrays(instance).cost
    if not instance.has_outside_work:
        return np.zeros(len(plans.plan_cost))
    is_shared = machine_field(instance, "shared")[plans.visit_machine] > 0
    dearest_first = np.lexsort((-cost, is_shared, plans.visit_plan))
    rank = np.arange(len(cost)) - plans.first_visit[plans.visit_plan]
    is_outside = is_shared[dearest_first] | (rank >= (instance.max_machines_per_cell or np.inf))
    # A plan whose bound visits alone overfill a cell is not viable, unless no design is feasible.
    paid = np.where(is_outside & (cost[dearest_first] < np.inf), cost[dearest_first], 0.0)
    return totals(plans.visit_plan, paid, len(plans.plan_cost))


def common_divisor(costs: Floats) -> float:
    """The greatest amount in whole hundredths that divides every cost, or 0 if there is none."""
    hundredths = np.round(costs * 100)
    if hundredths.max(initial=0) > 2**53 or (hundredths / 100 != costs).any():
        return 0.0
    return int(np.gcd.reduce(hundredths.astype(np.int64))) / 100


def _pooled_extra(instance: Instance, premium: Floats, paid_for: Floats) -> float:
    """A Lagrangian bound on what one pooled shop pays beyond its cheapest plans and `paid_for` copies.

    The relaxed rows are copies >= load / capacity and copies >= users that may not move / largest cell. Their
    multipliers are rents: shares of a machine's price, at most 1 together, so that buying more never pays.
    """
    plans, machines = plan_arrays(instance), minimums(instance).machines
    machine, visit_plan, plan_part = plans.visit_machine, plans.visit_plan, plans.plan_part
    by_load = machines.shares(machine, plans.visit_load)
    by_user = (move_arrays(instance).cost == np.inf) / max(1, *instance.cell_limits)
    types = len(paid_for)
    rents, best = np.zeros((2, types)), 0.0
    for step in _STEPS:
        load_rent, user_rent = rents * machines.price
        visit_rent = load_rent[machine] * by_load + user_rent[machine] * by_user
        charged = premium + totals(visit_plan, visit_rent, len(premium))
        lowest = np.minimum.reduceat(charged, plans.first_plan[:-1])
        refund = ((load_rent + user_rent) * paid_for).sum()
        best = max(best, lowest.sum() * (1 - _ROUNDING) - refund * (1 + _ROUNDING))
        is_lowest = charged == lowest[plan_part]
        used = (is_lowest / np.bincount(plan_part, is_lowest)[plan_part])[visit_plan]
        wanted = np.array([totals(machine, used * by_load, types), totals(machine, used * by_user, types)])
        rents = _stepped(rents, wanted - paid_for, step)
    return float(best)


def _stepped(rents: Floats, shortage: Floats, step: float) -> Floats:
    """Move each machine's two rents by `step` along its shortages, and back to the nearest allowed pair."""
    shortage[(rents == 0) & (shortage < 0)] = 0
    moved = rents + step * shortage / np.abs(shortage).max(axis=0).clip(min=1e-9)
    excess = (moved.clip(min=0).sum(axis=0) - 1).clip(min=0)
    on_edge = ((1 + moved - moved[::-1]) / 2).clip(0, 1)
    return np.where(excess > 0, on_edge, moved.clip(min=0))
