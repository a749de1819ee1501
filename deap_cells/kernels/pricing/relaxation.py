"""A Lagrangian bound on the value of a node's cells.

Each capacity has a multiplier, and so have the rules and the limit on all copies. While a type is undecided,
the rest of its price is split among its possible users as a fee, which none pays beyond the cost of its move.
Each part then takes its cheapest plan, and the cell its cheapest parts.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.compiling import inlined
from deap_cells.kernels.packing import Indices, Int32s
from deap_cells.kernels.pricing.node import PartialCell, is_undecided
from deap_cells.kernels.pricing.problem import ABSENT_PART, ALLOWANCE, Pricing, copy_row, plan_visits
from deap_cells.model.arrays import Floats

# For a machine type. `out` and `in` are infinite where its work may not be done there. `weight` is that of
# its possible users, and `last_weight` that of the latest. Of the chosen plans' visits, `paid` is the weight
# and `load` the load of those that stay, `all_load` and `moving` are the load and move cost of all, and
# `profit` is what they would lose without it.
_FIELDS = (
    "out",
    "in",
    "weight",
    "last_weight",
    "paid",
    "load",
    "all_load",
    "moving",
    "profit",
    "slope",
    "users",
)
TALLY = np.dtype([("last_part", "i8"), *((name, "f8") for name in _FIELDS)])

# So that a type with no likely user has a finite fee.
_LEAST_WEIGHT = 0.25
_SPREAD_KEPT = 0.9
# The multiplier on all copies moves more slowly than the others, and no slope makes a step very long.
_CROWDING_PACE, _LEAST_NORM = 0.35, 0.015


class Relaxed(NamedTuple):
    """The relaxation's answer. `chosen` lists the plans that it adds, the cheapest first, to give `cell`."""

    tally: NDArray[Any]
    chosen: Indices
    cell: Int32s
    # By visit: the share of the fee that it pays.
    weight: Floats
    # By plan.
    charged: Floats
    is_weighed: NDArray[np.bool_]
    # By part.
    part_charged: Floats
    is_open: NDArray[np.bool_]


def new_relaxed(problem: Pricing, parts: int) -> Relaxed:
    types, plans = len(problem.price), len(problem.plan_value)
    return Relaxed(
        np.zeros(types, TALLY),
        np.zeros(parts + 1, np.uint32),
        np.zeros(parts + types, np.int32),
        np.zeros(len(problem.visit_share)),
        np.zeros(plans),
        np.zeros(plans, bool),
        np.zeros(parts),
        np.zeros(parts, bool),
    )


@inlined
def _machines_value(problem: Pricing, node: PartialCell, relaxed: Relaxed) -> float:
    crowding = node.totals[0]["crowding"]
    value = -crowding * problem.most_in_all if crowding else 0.0
    for machine in range(len(relaxed.tally)):
        own, tally = node.machines[machine], relaxed.tally[machine]
        own["multiplier"] *= own["most"] > 0
        own["fee"] *= is_undecided(own)
        slack = problem.price[machine] + crowding - own["multiplier"]
        value += min(slack * own["least"], slack * own["most"]) + own["multiplier"] * (
            own["load"] - ALLOWANCE
        )
        tally["out"], tally["in"] = np.inf if own["least"] else 0.0, 0.0 if own["most"] else np.inf
        tally["weight"] = tally["paid"] = tally["load"] = tally["all_load"] = tally["users"] = 0.0
        tally["moving"] = tally["profit"] = 0.0
        tally["last_part"] = -1
    return value


@inlined
def _rules_value(problem: Pricing, node: PartialCell, charges: Floats) -> float:
    """Also sets what the multipliers charge each part."""
    value = 0.0
    for part in range(len(charges)):
        charges[part] = 0.0
    for rule in range(len(problem.rules)):
        multiplier, is_together = node.rules[rule], problem.rules[rule, 2]
        value -= 0.0 if is_together else multiplier
        for side in range(2):
            part, charge = problem.rules[rule, side], -multiplier if side and is_together else multiplier
            charges[part] += charge
            value += charge * (node.cell[part] != ABSENT_PART)
    return value


@inlined
def _weigh_plans(problem: Pricing, node: PartialCell, relaxed: Relaxed, level: float) -> None:
    """Charge each plan all but the fees, and weigh its visits so that the last fees raise it to `level`.

    A fee that lifts a plan beyond those that are chosen is wasted, and could have lifted another.
    """
    for plan in node.plans[: node.totals[0]["open"]]:
        part, reach = problem.plan_part[plan], 0.0
        value = problem.plan_value[plan] + relaxed.part_charged[part]
        for visit in plan_visits(problem, plan):
            inside, _, outside = _charges(problem, node, relaxed, visit)
            value += min(inside, outside)
            fee = node.machines[problem.visit_machine[visit]]["fee"]
            relaxed.weight[visit] = lift = max(0.0, min(fee, outside - inside))
            reach += lift
        relaxed.charged[plan], relaxed.is_weighed[plan] = value, value < level
        if value < level:
            share = min(1.0, (level - value) / (reach + 1e-300))
            for visit in plan_visits(problem, plan):
                fee = node.machines[problem.visit_machine[visit]]["fee"]
                tally = relaxed.tally[problem.visit_machine[visit]]
                relaxed.weight[visit] = weight = share * (relaxed.weight[visit] + 1e-100) / (fee + 1e-100)
                counted = tally["last_weight"] * (tally["last_part"] == part)
                tally["weight"] += max(0.0, weight - counted)
                tally["last_part"], tally["last_weight"] = part, max(weight, counted)


@inlined
def _set_fees(problem: Pricing, node: PartialCell, relaxed: Relaxed, room: int) -> None:
    for machine in range(len(relaxed.tally)):
        own, tally = node.machines[machine], relaxed.tally[machine]
        tally["weight"] = max(_LEAST_WEIGHT, min(tally["weight"], room))
        slack = problem.price[machine] + node.totals[0]["crowding"] - own["multiplier"]
        own["fee"] = is_undecided(own) * max(slack, 0.0) / tally["weight"]


@inlined
def _charges(problem: Pricing, node: PartialCell, relaxed: Relaxed, visit: int) -> tuple[float, float, float]:
    """What a visit pays in the cell without the fee, and with it; and what it pays outside."""
    own, tally = node.machines[problem.visit_machine[visit]], relaxed.tally[problem.visit_machine[visit]]
    inside = tally["in"] + own["multiplier"] * problem.visit_share[visit]
    return inside, inside + own["fee"] * relaxed.weight[visit], tally["out"] + problem.visit_cost[visit]


@inlined
def _choose(problem: Pricing, node: PartialCell, relaxed: Relaxed, room: int) -> int:
    """Returns how many plans it chose: those that pay and have room, or that a small cell needs."""
    charged, chosen, plans = relaxed.charged, relaxed.chosen, node.plans[: node.totals[0]["open"]]
    count, best, least = 0, np.uint32(0), np.inf
    needed = max(0, problem.least_parts - node.totals[0]["taken"])
    for index, plan in enumerate(plans):
        value, part = charged[plan], problem.plan_part[plan]
        if relaxed.is_weighed[plan]:
            for visit in plan_visits(problem, plan):
                bare, inside, outside = _charges(problem, node, relaxed, visit)
                value += min(inside, outside) - min(bare, outside)
            charged[plan] = value
        best, least = plan if value < least else best, min(value, least)
        if index + 1 == len(plans) or problem.plan_part[plans[index + 1]] != part:
            relaxed.part_charged[part], place = least, count
            if least < 0 or needed:
                while place and charged[chosen[place - 1]] > least:
                    chosen[place] = chosen[place - 1]
                    place -= 1
                chosen[place], count = best, min(count + 1, room)
            least = np.inf
    while count > needed and charged[chosen[count - 1]] >= 0:
        count -= 1
    return count


@inlined
def solve_relaxation(
    problem: Pricing, node: PartialCell, relaxed: Relaxed, ceiling: float
) -> tuple[float, int]:
    """The bound at the node's multipliers, and the number of plans chosen."""
    totals = node.totals[0]
    room = problem.most_parts - totals["taken"]
    fixed = (
        totals["value"]
        + _machines_value(problem, node, relaxed)
        + _rules_value(problem, node, relaxed.part_charged)
    )
    # If the chosen plans lie as before, the bound meets the ceiling once the dearest is at this level.
    level = (ceiling - fixed) / max(1, room) + _SPREAD_KEPT * totals["spread"]
    _weigh_plans(problem, node, relaxed, level)
    _set_fees(problem, node, relaxed, room)
    count, added = _choose(problem, node, relaxed, room), 0.0
    dearest = relaxed.charged[relaxed.chosen[count - 1]] if count and count >= room else 0.0
    copy_row(node.cell, relaxed.cell)
    for plan in relaxed.chosen[:count]:
        added += relaxed.charged[plan]
        relaxed.cell[problem.plan_part[plan]] = plan
        for visit in plan_visits(problem, plan):
            tally, share = relaxed.tally[problem.visit_machine[visit]], problem.visit_share[visit]
            relaxed.weight[visit] *= relaxed.is_weighed[plan]
            _, inside, outside = _charges(problem, node, relaxed, visit)
            tally["users"] += 1
            tally["all_load"] += share
            tally["moving"] += problem.visit_cost[visit]
            tally["paid"] += (inside < outside) * relaxed.weight[visit]
            tally["load"] += (inside < outside) * share
            tally["profit"] += max(0.0, min(-relaxed.charged[plan], problem.visit_cost[visit] - inside))
    totals["spread"] = max(0.0, dearest - added / max(1, room))
    return fixed + added if count + totals["taken"] >= problem.least_parts else np.inf, count


@inlined
def rule_slope(problem: Pricing, cell: Int32s, rule: int) -> int:
    """0 or less if parts that must be apart are, and 0 if those that must be together are."""
    one, other = int(cell[problem.rules[rule, 0]] >= 0), int(cell[problem.rules[rule, 1]] >= 0)
    return one - other if problem.rules[rule, 2] else one + other - 1


@inlined
def step_multipliers(problem: Pricing, node: PartialCell, relaxed: Relaxed, rise: float) -> None:
    """Polyak's subgradient step towards a bound that is higher by `rise`."""
    norm, crowding, beyond = 0.0, node.totals[0]["crowding"], -problem.most_in_all
    for machine in range(len(relaxed.tally)):
        own, tally = node.machines[machine], relaxed.tally[machine]
        copies = own["least"] + is_undecided(own) * tally["paid"] / tally["weight"]
        copies = copies if own["multiplier"] <= problem.price[machine] + crowding else own["most"]
        slope, beyond = own["load"] + tally["load"] - copies, beyond + copies
        tally["slope"] = slope * ((slope > 0) | (own["multiplier"] > 0))
        norm += tally["slope"] * tally["slope"]
    beyond = beyond if beyond > 0 or crowding else 0.0
    for rule in range(len(problem.rules)):
        slope = rule_slope(problem, relaxed.cell, rule)
        norm += slope > 0 or (slope < 0 and (problem.rules[rule, 2] > 0 or node.rules[rule] > 0))
    step = rise / max(norm + _CROWDING_PACE * beyond * beyond, _LEAST_NORM)
    node.totals[0]["crowding"] = max(0.0, crowding + _CROWDING_PACE * step * beyond)
    for machine in range(len(relaxed.tally)):
        own = node.machines[machine]
        own["multiplier"] = max(0.0, own["multiplier"] + step * relaxed.tally[machine]["slope"])
    for rule in range(len(problem.rules)):
        multiplier = node.rules[rule] + step * rule_slope(problem, relaxed.cell, rule)
        node.rules[rule] = multiplier if problem.rules[rule, 2] else max(0.0, multiplier)
