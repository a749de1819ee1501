"""Branch and bound for the cell of least value, on the copies of machines and on plans."""

from typing import NamedTuple

import numpy as np

from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.packing import Int32s
from deap_cells.kernels.pricing.node import (
    PartialCell,
    close,
    close_misfits,
    duplicated,
    new_stack,
    node_at,
    take,
)
from deap_cells.kernels.pricing.problem import ABSENT_PART, Pricing, copies_needed, copy_row, keeps_rules
from deap_cells.kernels.pricing.relaxation import (
    Relaxed,
    count_candidates,
    new_relaxed,
    solve_relaxation,
    step_multipliers,
)
from deap_cells.model.arrays import Floats

_FINDS_KEPT = 32
# Each node takes up to this many subgradient steps, each aimed this share of the way to the ceiling.
_STEPS, _STEP_SHARE = 3, 0.7
# In choosing a branch: the weight of what a machine's users have paid already, and of a plan beside a
# machine.
_PAID_WEIGHT, _PLAN_WEIGHT = 1.4, 1.4


class CellSearch(NamedTuple):
    """A search that can be run a few nodes at a time. `ceiling` falls to the value of each cell found."""

    problem: Pricing
    stack: PartialCell
    relaxed: Relaxed
    # The latest cells found, and a row to work in.
    finds: Int32s
    # By part: the nodes that had to branch while it was in their cell.
    branchings: Floats
    # One number each.
    ceiling: Floats
    height: Int32s
    find_count: Int32s

    @property
    def found(self) -> Int32s:
        return self.finds[: min(self.find_count[0], _FINDS_KEPT)]

    def advance(self, nodes: int) -> None:
        """Once the `height` is 0, no cell is below the `ceiling`."""
        _search(self, nodes)

    def take_work_from(self, other: "CellSearch") -> None:
        """For a search that has no node left: every second one of the other's."""
        rows = np.arange(other.height[0])
        kept, given = rows[::2], rows[1::2]
        for own, theirs in zip(self.stack, other.stack, strict=True):
            own[: len(given)], theirs[: len(kept)] = theirs[given], theirs[kept]
        self.height[0], other.height[0] = len(given), len(kept)


def cells_below(problem: Pricing, parts: int, ceiling: float) -> CellSearch:
    stack, relaxed, finds = (
        new_stack(problem, parts),
        new_relaxed(problem, parts),
        np.zeros((_FINDS_KEPT + 1, parts), np.int32),
    )
    return CellSearch(
        problem,
        stack,
        relaxed,
        finds,
        np.zeros(parts),
        np.array([ceiling]),
        np.ones(1, np.int32),
        np.zeros(1, np.int32),
    )


@inlined
def _record_if_below(search: CellSearch, node: PartialCell, count: int) -> None:
    """The node's plans and the relaxation's, at their true value."""
    problem, chosen, value = search.problem, search.relaxed.chosen[:count], node.totals[0]["value"]
    for machine in range(len(problem.price)):
        own, tally = node.machines[machine], search.relaxed.tally[machine]
        copies = max(own["least"], copies_needed(own["load"] + tally["load"]) * (tally["users"] > 0))
        if copies > problem.most_copies[machine]:
            return
        value += problem.price[machine] * copies
    for plan in chosen:
        value += problem.plan_value[plan]
    if value < search.ceiling[0]:
        cell = search.finds[_FINDS_KEPT]
        copy_row(node.cell, cell)
        for plan in chosen:
            cell[problem.plan_part[plan]] = plan
        if keeps_rules(problem, cell):
            copy_row(cell, search.finds[search.find_count[0] % _FINDS_KEPT])
            search.find_count[0] += 1
            search.ceiling[0] = value


@inlined
def _close_dear_plans(
    problem: Pricing, node: PartialCell, relaxed: Relaxed, count: int, margin: float
) -> None:
    """Close each plan that would raise the bound by `margin`, in place of its part's or the dearest."""
    dearest = relaxed.charged[relaxed.chosen[count - 1]] if count else 0.0
    displaced = dearest if node.totals[0]["taken"] + count == problem.most_parts else max(dearest, 0.0)
    kept = 0
    for plan in node.plans[: node.totals[0]["open"]]:
        node.plans[np.uint64(kept)] = plan
        kept += relaxed.charged[plan] - min(relaxed.part_charged[problem.plan_part[plan]], displaced) < margin
    node.totals[0]["open"] = kept


@inlined
def _unpaid(problem: Pricing, node: PartialCell, relaxed: Relaxed, machine: int) -> float:
    """About how much of a further copy's price the chosen plans need, and do not pay."""
    own, tally = node.machines[machine], relaxed.tally[machine]
    further_load = own["load"] + tally["load"] - own["least"]
    if own["least"] == own["most"] or (own["least"] and further_load <= 0):
        return 0.0
    paid = tally["fee"] * tally["users"] + own["multiplier"] * further_load
    return max(0.0, problem.price[machine] - _PAID_WEIGHT * paid)


@inlined
def _decision(problem: Pricing, node: PartialCell, relaxed: Relaxed, count: int) -> tuple[int, np.int64]:
    """The machine, or else -1 and the plan, whose two branches promise the greatest product of rises."""
    best_machine, best_plan, most = -1, np.int64(node.plans[0]), -1.0
    for plan in relaxed.chosen[:count]:
        rise = relaxed.charged[plan] - problem.plan_value[plan]
        for visit in range(problem.first_visit[plan], problem.first_visit[plan + np.uint32(1)]):
            rise += _unpaid(problem, node, relaxed, np.int64(problem.visit_machine[visit]))
        score = _PLAN_WEIGHT * rise * max(0.0, -relaxed.charged[plan])
        if score > most:
            best_plan, most = np.int64(plan), score
    for machine in range(len(problem.price)):
        tally = relaxed.tally[machine]
        score = (
            _unpaid(problem, node, relaxed, machine)
            * tally["profit"]
            * np.sqrt(tally["candidates"] / max(1.0, tally["users"]))
        )
        if score > max(most, 0.0):
            best_machine, most = machine, score
    return best_machine, best_plan


@inlined
def _branch(search: CellSearch, node: PartialCell, count: int) -> None:
    machine, plan = _decision(search.problem, node, search.relaxed, count)
    for part, taken in enumerate(node.cell):
        search.branchings[part] += taken != ABSENT_PART
    for chosen in search.relaxed.chosen[:count]:
        search.branchings[search.problem.plan_part[chosen]] += 1
    twin = duplicated(search.stack, np.int64(search.height[0] - 1))
    search.height[0] += 1
    if machine >= 0:
        middle = (node.machines[machine]["least"] + node.machines[machine]["most"]) // 2
        node.machines[machine]["least"], twin.machines[machine]["most"] = middle + 1, middle
    else:
        take(search.problem, twin, plan)
        close(node, plan)


@kernel
def _search(search: CellSearch, nodes: int) -> None:
    problem, relaxed = search.problem, search.relaxed
    while nodes and search.height[0]:
        node, nodes = node_at(search.stack, np.int64(search.height[0] - 1)), nodes - 1
        close_misfits(problem, node)
        count_candidates(problem, node, relaxed)
        for steps_left in range(_STEPS, -1, -1):
            bound, count = solve_relaxation(problem, node, relaxed)
            margin = search.ceiling[0] - bound
            if margin <= 0:
                break
            _record_if_below(search, node, count)
            _close_dear_plans(problem, node, relaxed, count, margin)
            if not steps_left or not step_multipliers(problem, node, relaxed, _STEP_SHARE * margin):
                break
        if bound >= search.ceiling[0] or not node.totals[0]["open"]:
            search.height[0] -= 1
        else:
            _branch(search, node, count)
