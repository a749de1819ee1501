"""A node of the search for the cell of least value: what it has decided, and all that follows from that."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.compiling import inlined
from deap_cells.kernels.packing import Indices, Int32s
from deap_cells.kernels.pricing.problem import (
    ABSENT_PART,
    ALLOWANCE,
    Pricing,
    copies_needed,
    copy_row,
    plan_visits,
)
from deap_cells.model.arrays import Floats

# The value of the plans that a node has taken, their number, and the number still open. Then the multiplier
# on the limit on all copies, and how far the dearest of the relaxation's plans was above their mean.
NODE_TOTALS = np.dtype(
    [("value", "f8"), ("taken", "i8"), ("open", "i8"), ("crowding", "f8"), ("spread", "f8")]
)
# A machine type in a node: its range of copies, the load taken, the multiplier on its capacity, and its fee.
RANGE = np.dtype([(name, "f8") for name in ("least", "most", "load", "multiplier", "fee")])


class PartialCell(NamedTuple):
    """`plans` begins with the open ones, by part. `rules` has a multiplier for each.

    A stack is a PartialCell with a row in each field for each node.
    """

    totals: NDArray[Any]
    cell: Int32s
    plans: Indices
    machines: NDArray[Any]
    rules: Floats


def new_stack(problem: Pricing, parts: int) -> PartialCell:
    """Its first row is the root. A branch leaves one node behind, and decides a plan or halves a range."""
    types = len(problem.price)
    depth = 2 + len(problem.plans) + types + int(np.ceil(np.log2(problem.most_copies + 1)).sum())
    stack = PartialCell(
        totals=np.zeros((depth, 1), NODE_TOTALS),
        cell=np.full((depth, parts), ABSENT_PART, np.int32),
        plans=np.zeros((depth, len(problem.plans)), np.uint32),
        machines=np.zeros((depth, types), RANGE),
        rules=np.zeros((depth, len(problem.rules))),
    )
    stack.totals[0, 0]["open"], stack.plans[0] = len(problem.plans), problem.plans
    # Nothing is lost by holding all copies of a type that is free, and that stands in nobody's way.
    is_held = (problem.price == 0) & (problem.most_in_all == np.inf)
    is_held[problem.rivals.ravel()] = False
    is_held[problem.visit_machine[problem.visit_cost < np.inf]] = False
    root = stack.machines[0]
    root["least"] = is_held * problem.most_copies
    root["most"] = problem.most_copies
    root["fee"] = problem.price
    return stack


@inlined
def node_at(stack: PartialCell, row: int) -> PartialCell:
    return PartialCell(
        stack.totals[row], stack.cell[row], stack.plans[row], stack.machines[row], stack.rules[row]
    )


@inlined
def duplicated(stack: PartialCell, row: int) -> PartialCell:
    """A copy of a node, in the next row."""
    node, twin = node_at(stack, row), node_at(stack, row + 1)
    copy_row(node.totals, twin.totals)
    copy_row(node.cell, twin.cell)
    copy_row(node.plans[: node.totals[0]["open"]], twin.plans)
    copy_row(node.machines, twin.machines)
    copy_row(node.rules, twin.rules)
    return twin


@inlined
def is_undecided(machine: Any) -> bool:
    """Whether the cell may or may not hold that type."""
    return (machine["least"] == 0) & (machine["most"] > 0)


@inlined
def take(problem: Pricing, node: PartialCell, plan: int) -> None:
    """None of its visits that may be sent out is to an undecided type."""
    node.cell[problem.plan_part[plan]] = plan
    node.totals[0]["value"] += problem.plan_value[plan]
    node.totals[0]["taken"] += 1
    for visit in plan_visits(problem, plan):
        machine = node.machines[problem.visit_machine[visit]]
        if machine["most"]:
            machine["load"] += problem.visit_share[visit]
            machine["least"] = max(machine["least"], copies_needed(machine["load"]))
        else:
            node.totals[0]["value"] += problem.visit_cost[visit]


@inlined
def close(node: PartialCell, closed: int) -> None:
    kept = 0
    for plan in node.plans[: node.totals[0]["open"]]:
        node.plans[kept] = plan
        kept += plan != closed
    node.totals[0]["open"] = kept


@inlined
def narrow_ranges(problem: Pricing, node: PartialCell) -> bool:
    """Keep each type within the room that the others leave. False if there is too little."""
    spare = problem.most_in_all
    for machine in node.machines:
        spare -= machine["least"]
    for pair in range(len(problem.rivals)):
        for side in range(2):
            if node.machines[problem.rivals[pair, side]]["least"]:
                node.machines[problem.rivals[pair, 1 - side]]["most"] = 0.0
    fits = True
    for machine in node.machines:
        machine["most"] = min(machine["most"], machine["least"] + spare)
        fits &= machine["least"] <= machine["most"]
    return fits


@inlined
def close_misfits(problem: Pricing, node: PartialCell, is_open: NDArray[np.bool_]) -> bool:
    """Close the plans that the node has no room for, and those of parts that it has or may not have.

    `is_open` is room to work in, by part. Returns False if the node has broken a rule.
    """
    for part in range(len(is_open)):
        is_open[part] = not len(problem.rules) and node.cell[part] == ABSENT_PART
    if len(problem.rules) and not _follow_rules(problem, node, is_open):
        return False
    kept, has_room = 0, node.totals[0]["taken"] < problem.most_parts
    for plan in node.plans[: node.totals[0]["open"]]:
        fits = has_room & is_open[problem.plan_part[plan]]
        for visit in plan_visits(problem, plan):
            machine = node.machines[problem.visit_machine[visit]]
            is_within = machine["load"] + problem.visit_share[visit] - ALLOWANCE <= machine["most"]
            may_leave = (machine["least"] == 0) & (problem.visit_cost[visit] < np.inf)
            fits &= ((machine["most"] > 0) & is_within) | may_leave
        node.plans[kept] = plan
        kept += fits
    node.totals[0]["open"] = kept
    return True


@inlined
def _follow_rules(problem: Pricing, node: PartialCell, is_open: NDArray[np.bool_]) -> bool:
    for plan in node.plans[: node.totals[0]["open"]]:
        is_open[problem.plan_part[plan]] = node.cell[problem.plan_part[plan]] == ABSENT_PART
    for rule in range(len(problem.rules)):
        for side in range(2):
            one, other = problem.rules[rule, side], problem.rules[rule, 1 - side]
            has_other = node.cell[other] != ABSENT_PART
            if not (has_other or is_open[other]) if problem.rules[rule, 2] else has_other:
                is_open[one] = False
                if node.cell[one] != ABSENT_PART:
                    return False
    return True
