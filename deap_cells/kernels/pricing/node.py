"""A node of the search for the cell of least value: what it has decided, and all that follows from that."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.compiling import inlined
from deap_cells.kernels.packing import Indices, Int32s
from deap_cells.kernels.pricing.problem import ABSENT_PART, ALLOWANCE, Pricing, copies_needed, copy_row

# The value of the plans that a node has taken, their number, and the number still open.
NODE_TOTALS = np.dtype([("value", "f8"), ("taken", "i8"), ("open", "i8")])
# A machine type in a node: its range of copies, the load taken, and the multiplier on its capacity.
RANGE = np.dtype([("least", "f8"), ("most", "f8"), ("load", "f8"), ("multiplier", "f8")])


class PartialCell(NamedTuple):
    """`plans` begins with the open ones, by part.

    A stack is a PartialCell with a row in each field for each node.
    """

    totals: NDArray[Any]
    cell: Int32s
    plans: Indices
    machines: NDArray[Any]


def new_stack(problem: Pricing, parts: int) -> PartialCell:
    """Its first row is the root. A branch leaves one node behind, and decides a plan or halves a range."""
    depth = 2 + len(problem.plans) + int(np.ceil(np.log2(problem.most_copies + 1)).sum())
    stack = PartialCell(
        totals=np.zeros((depth, 1), NODE_TOTALS),
        cell=np.full((depth, parts), ABSENT_PART, np.int32),
        plans=np.zeros((depth, len(problem.plans)), np.uint32),
        machines=np.zeros((depth, len(problem.price)), RANGE),
    )
    stack.totals[0, 0]["open"], stack.plans[0] = len(problem.plans), problem.plans
    root = stack.machines[0]
    root["least"], root["most"] = np.where(problem.price > 0, 0, problem.most_copies), problem.most_copies
    return stack


@inlined
def node_at(stack: PartialCell, row: int) -> PartialCell:
    return PartialCell(stack.totals[row], stack.cell[row], stack.plans[row], stack.machines[row])


@inlined
def duplicated(stack: PartialCell, row: int) -> PartialCell:
    """A copy of a node, in the next row."""
    node, twin = node_at(stack, row), node_at(stack, row + 1)
    copy_row(node.totals, twin.totals)
    copy_row(node.cell, twin.cell)
    copy_row(node.plans[: node.totals[0]["open"]], twin.plans)
    copy_row(node.machines, twin.machines)
    return twin


@inlined
def take(problem: Pricing, node: PartialCell, plan: int) -> None:
    node.cell[problem.plan_part[plan]] = plan
    node.totals[0]["value"] += problem.plan_value[plan]
    node.totals[0]["taken"] += 1
    for visit in range(problem.first_visit[plan], problem.first_visit[plan + 1]):
        machine = node.machines[problem.visit_machine[visit]]
        machine["load"] += problem.visit_share[visit]
        machine["least"] = max(machine["least"], copies_needed(machine["load"]))


@inlined
def close(node: PartialCell, closed: int) -> None:
    kept = 0
    for plan in node.plans[: node.totals[0]["open"]]:
        node.plans[np.uint64(kept)] = plan
        kept += plan != closed
    node.totals[0]["open"] = kept


@inlined
def _is_kept_out(problem: Pricing, cell: Int32s, part: int) -> bool:
    for rule in range(len(problem.rules)):
        one, other = problem.rules[rule, 0], problem.rules[rule, 1]
        if not problem.rules[rule, 2] and part in (one, other) and cell[one + other - part] >= 0:
            return True
    return False


@inlined
def close_misfits(problem: Pricing, node: PartialCell) -> None:
    """Close the plans that the node has no room for, and those of parts that it has or may not have."""
    kept = 0
    for plan in node.plans[: node.totals[0]["open"] * (node.totals[0]["taken"] < problem.most_parts)]:
        part = problem.plan_part[plan]
        fits = (node.cell[part] == ABSENT_PART) & (not _is_kept_out(problem, node.cell, part))
        for visit in range(problem.first_visit[plan], problem.first_visit[plan + np.uint32(1)]):
            machine = node.machines[problem.visit_machine[visit]]
            fits &= (machine["most"] > 0) & (
                machine["load"] + problem.visit_share[visit] - ALLOWANCE <= machine["most"]
            )
        node.plans[np.uint64(kept)] = plan
        kept += fits
    node.totals[0]["open"] = kept
