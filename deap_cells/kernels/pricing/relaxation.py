"""A Lagrangian bound on the value of a node's cells.

A machine's capacity has a multiplier. While the node has no copy of it, the rest of its price is split among
as many users as it could have. Each part then takes its cheapest plan, and the cell its cheapest parts.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.compiling import inlined
from deap_cells.kernels.packing import Indices
from deap_cells.kernels.pricing.node import PartialCell
from deap_cells.kernels.pricing.problem import ALLOWANCE, Pricing
from deap_cells.model.arrays import Floats

# For a machine type: the open parts that could use it, the share of a copy that each stands for, and the
# fee on that; and the chosen plans' users, load and profit.
_FIELDS = ("candidates", "user_share", "fee", "users", "load", "profit", "slope")
TALLY = np.dtype([("last_part", "i8"), *((name, "f8") for name in _FIELDS)])


class Relaxed(NamedTuple):
    """The relaxation's answer. `chosen` lists the plans that it adds, the cheapest first."""

    tally: NDArray[Any]
    # By plan, and by part.
    charged: Floats
    part_charged: Floats
    chosen: Indices


def new_relaxed(problem: Pricing, parts: int) -> Relaxed:
    tally, chosen = np.zeros(len(problem.price), TALLY), np.zeros(parts + 1, np.uint32)
    return Relaxed(tally, np.zeros(len(problem.plan_value)), np.zeros(parts), chosen)


@inlined
def count_candidates(problem: Pricing, node: PartialCell, relaxed: Relaxed) -> None:
    """A machine that no open plan uses gets no further copy."""
    for tally in relaxed.tally:
        tally["candidates"], tally["last_part"] = 0.0, -1
    for plan in node.plans[: node.totals[0]["open"]]:
        part = np.int64(problem.plan_part[plan])
        for visit in range(problem.first_visit[plan], problem.first_visit[plan + np.uint32(1)]):
            tally = relaxed.tally[problem.visit_machine[visit]]
            tally["candidates"] += tally["last_part"] != part
            tally["last_part"] = part
    for machine in range(len(relaxed.tally)):
        own, tally = node.machines[machine], relaxed.tally[machine]
        most_users = max(1.0, min(tally["candidates"], problem.most_parts - node.totals[0]["taken"]))
        tally["user_share"] = (own["least"] == 0) / most_users
        if not tally["candidates"]:
            own["most"], own["multiplier"] = own["least"], 0.0


@inlined
def _machines_value(problem: Pricing, node: PartialCell, relaxed: Relaxed) -> float:
    value = 0.0
    for machine in range(len(relaxed.tally)):
        own, tally = node.machines[machine], relaxed.tally[machine]
        slack = problem.price[machine] - own["multiplier"]
        value += min(slack * own["least"], slack * own["most"]) + own["multiplier"] * (
            own["load"] - ALLOWANCE
        )
        tally["fee"] = max(slack, 0.0) * tally["user_share"]
        tally["users"] = tally["load"] = tally["profit"] = 0.0
    return value


@inlined
def _choose(problem: Pricing, node: PartialCell, relaxed: Relaxed) -> int:
    """Returns how many plans it chose: those that pay and have room, or that a small cell needs."""
    charged, chosen, plans = relaxed.charged, relaxed.chosen, node.plans[: node.totals[0]["open"]]
    room, count, best, least = problem.most_parts - node.totals[0]["taken"], 0, np.uint32(0), np.inf
    needed = max(0, problem.least_parts - node.totals[0]["taken"])
    for index, plan in enumerate(plans):
        value, part = problem.plan_value[plan], problem.plan_part[plan]
        for visit in range(problem.first_visit[plan], problem.first_visit[plan + np.uint32(1)]):
            machine = problem.visit_machine[visit]
            value += (
                relaxed.tally[machine]["fee"]
                + node.machines[machine]["multiplier"] * problem.visit_share[visit]
            )
        charged[plan] = value
        best, least = plan if value < least else best, min(value, least)
        if index + 1 == len(plans) or problem.plan_part[plans[np.uint64(index + 1)]] != part:
            relaxed.part_charged[part], place = least, np.uint64(count)
            if least < 0 or needed:
                while place and charged[chosen[place - np.uint64(1)]] > least:
                    chosen[place] = chosen[place - np.uint64(1)]
                    place -= np.uint64(1)
                chosen[place], count = best, min(count + 1, room)
            least = np.inf
    while count > needed and charged[chosen[count - 1]] >= 0:
        count -= 1
    return count


@inlined
def solve_relaxation(problem: Pricing, node: PartialCell, relaxed: Relaxed) -> tuple[float, int]:
    """The bound at the node's multipliers, and the number of plans chosen."""
    bound = node.totals[0]["value"] + _machines_value(problem, node, relaxed)
    count = _choose(problem, node, relaxed)
    for plan in relaxed.chosen[:count]:
        bound += relaxed.charged[plan]
        for visit in range(problem.first_visit[plan], problem.first_visit[plan + np.uint32(1)]):
            tally = relaxed.tally[problem.visit_machine[visit]]
            tally["users"] += 1
            tally["load"] += problem.visit_share[visit]
            tally["profit"] -= min(relaxed.charged[plan], 0.0)
    return bound if count + node.totals[0]["taken"] >= problem.least_parts else np.inf, count


@inlined
def step_multipliers(problem: Pricing, node: PartialCell, relaxed: Relaxed, rise: float) -> bool:
    """Polyak's subgradient step towards a bound that is higher by `rise`.

    Returns whether any multiplier changed.
    """
    norm = 0.0
    for machine in range(len(relaxed.tally)):
        own, tally = node.machines[machine], relaxed.tally[machine]
        paid_for = own["least"] + tally["users"] * tally["user_share"]
        slope = (
            own["load"]
            + tally["load"]
            - (paid_for if own["multiplier"] < problem.price[machine] else own["most"])
        )
        tally["slope"] = slope * ((tally["candidates"] > 0) & ((slope > 0) | (own["multiplier"] > 0)))
        norm += tally["slope"] * tally["slope"]
    if norm < 1e-6:
        return False
    step = rise / norm
    for machine in range(len(relaxed.tally)):
        own = node.machines[machine]
        own["multiplier"] = max(0.0, own["multiplier"] + step * relaxed.tally[machine]["slope"])
    return True
