"""Branch and bound for the cell of least value, on the copies of machines and on plans."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.packing import Int32s
from deap_cells.kernels.pricing.node import (
    PartialCell,
    close,
    close_misfits,
    duplicated,
    is_undecided,
    narrow_ranges,
    new_stack,
    node_at,
    take,
)
from deap_cells.kernels.pricing.problem import ABSENT_PART, Pricing, copies_needed, copy_row, plan_visits
from deap_cells.kernels.pricing.relaxation import (
    Relaxed,
    new_relaxed,
    rule_slope,
    solve_relaxation,
    step_multipliers,
)
from deap_cells.model.arrays import Floats

_FINDS_KEPT = 32
# Each node takes up to this many subgradient steps, each aimed this share of the way to the ceiling. It takes
# no more once a step has left over that share of the way.
_STEPS, _STEP_SHARE, _SLOW_STEP = 4, 1.1, 0.7
# In choosing a branch: the weight of what a machine's users have paid already, the least share of its price
# that counts as unpaid, the power of its possible users over its chosen, and the weight of a plan.
_PAID_WEIGHT, _LEAST_UNPAID, _USERS_POWER, _PLAN_WEIGHT = 0.85, 0.1, 0.33, 0.65


class CellSearch(NamedTuple):
    """A search that can be run a few nodes at a time. `ceiling` falls to the value of each cell found."""

    problem: Pricing
    stack: PartialCell
    relaxed: Relaxed
    # The latest cells found.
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
        pairs: Iterator[Any] = zip(self.stack, other.stack, strict=True)
        for own, theirs in pairs:
            own[: len(given)], theirs[: len(kept)] = theirs[given], theirs[kept]
        self.height[0], other.height[0] = len(given), len(kept)


def cells_below(problem: Pricing, parts: int, ceiling: float) -> CellSearch:
    return CellSearch(
        problem,
        new_stack(problem, parts),
        new_relaxed(problem, parts),
        np.zeros((_FINDS_KEPT, parts + len(problem.price)), np.int32),
        np.zeros(parts),
        np.array([ceiling]),
        np.ones(1, np.int32),
        np.zeros(1, np.int32),
    )


@inlined
def _record_if_below(search: CellSearch, node: PartialCell, count: int) -> None:
    """The relaxation's cell, at its true value. It holds each undecided type that pays at the multipliers."""
    problem, relaxed, value, held = search.problem, search.relaxed, node.totals[0]["value"], 0.0
    in_cell = relaxed.cell[len(node.cell) :]
    for machine in range(len(problem.price)):
        own, tally, price = node.machines[machine], relaxed.tally[machine], problem.price[machine]
        copies = max(own["least"], copies_needed(own["load"] + tally["all_load"]) * (tally["users"] > 0))
        if not own["least"] and (
            copies > own["most"] or tally["moving"] < (price + node.totals[0]["crowding"]) * copies
        ):
            copies, value = 0.0, value + tally["moving"]
        if copies > problem.most_copies[machine]:
            return
        in_cell[machine], value, held = copies, value + price * copies, held + copies
    for plan in relaxed.chosen[:count]:
        value += problem.plan_value[plan]
    if value >= search.ceiling[0] or held > problem.most_in_all:
        return
    for pair in range(len(problem.rivals)):
        if in_cell[problem.rivals[pair, 0]] and in_cell[problem.rivals[pair, 1]]:
            return
    for rule in range(len(problem.rules)):
        slope = rule_slope(problem, relaxed.cell, rule)
        if slope > 0 or (slope and problem.rules[rule, 2]):
            return
    copy_row(relaxed.cell, search.finds[search.find_count[0] % _FINDS_KEPT])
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
        node.plans[kept] = plan
        kept += relaxed.charged[plan] - min(relaxed.part_charged[problem.plan_part[plan]], displaced) < margin
    node.totals[0]["open"] = kept


@inlined
def _unpaid(problem: Pricing, node: PartialCell, relaxed: Relaxed, machine: int) -> float:
    """About how much of a further copy's price the chosen plans need, and do not pay."""
    own, tally = node.machines[machine], relaxed.tally[machine]
    further_load = own["load"] + tally["load"] - own["least"]
    if own["least"] == own["most"] or (own["least"] and further_load <= 0):
        return 0.0
    paid = own["fee"] * tally["paid"] + own["multiplier"] * further_load
    price = problem.price[machine] + node.totals[0]["crowding"]
    return max(_LEAST_UNPAID * price, price - _PAID_WEIGHT * paid)


@inlined
def _decision(problem: Pricing, node: PartialCell, relaxed: Relaxed, count: int) -> tuple[int, np.int64]:
    """The machine, or else -1 and the plan, whose two branches promise the greatest product of rises."""
    best_machine, best_plan, most = -1, np.int64(node.plans[0]), -1.0
    for plan in relaxed.chosen[:count]:
        rise = relaxed.charged[plan] - problem.plan_value[plan]
        for visit in plan_visits(problem, plan):
            machine: Any = np.int64(problem.visit_machine[visit])
            rise += _unpaid(problem, node, relaxed, machine) * (problem.visit_cost[visit] == np.inf)
            rise -= 0.0 if node.machines[machine]["most"] else problem.visit_cost[visit]
        score = _PLAN_WEIGHT * max(0.0, rise) * max(0.0, -relaxed.charged[plan])
        if score > most:
            best_plan, most = np.int64(plan), score
    # A plan is taken only once it is settled where each of its visits is done.
    for visit in plan_visits(problem, best_plan):
        if is_undecided(node.machines[problem.visit_machine[visit]]) and problem.visit_cost[visit] < np.inf:
            machine = np.int64(problem.visit_machine[visit])
            best_machine, most = machine, 0.0
    for machine in range(len(problem.price)):
        tally = relaxed.tally[machine]
        score = (
            _unpaid(problem, node, relaxed, machine)
            * tally["profit"]
            * (tally["weight"] / max(1.0, tally["users"])) ** _USERS_POWER
        )
        if score > max(most, 0.0):
            best_machine, most = machine, score
    return best_machine, best_plan


@inlined
def _branch(search: CellSearch, node: PartialCell, count: int) -> None:
    machine, plan = _decision(search.problem, node, search.relaxed, count)
    for part in range(len(node.cell)):
        search.branchings[part] += search.relaxed.cell[part] != ABSENT_PART
    twin = duplicated(search.stack, np.int64(search.height[0] - 1))
    search.height[0] += 1
    if machine >= 0:
        own = node.machines[machine]
        middle = (own["least"] + own["most"]) // 2 if own["least"] else 0.0
        own["least"], twin.machines[machine]["most"] = middle + 1, middle
    else:
        take(search.problem, twin, plan)
        close(node, plan)


@kernel
def _search(search: CellSearch, nodes: int) -> None:
    problem, relaxed = search.problem, search.relaxed
    while nodes and search.height[0]:
        node, nodes = node_at(search.stack, np.int64(search.height[0] - 1)), nodes - 1
        bound, count = np.inf, 0
        if narrow_ranges(problem, node) and close_misfits(problem, node, relaxed.is_open):
            margin = np.inf
            for steps_left in range(_STEPS, -1, -1):
                bound, count = solve_relaxation(problem, node, relaxed, search.ceiling[0])
                last, margin = margin, search.ceiling[0] - bound
                if margin <= 0:
                    break
                _record_if_below(search, node, count)
                _close_dear_plans(problem, node, relaxed, count, margin)
                if not steps_left or margin > _SLOW_STEP * last:
                    break
                step_multipliers(problem, node, relaxed, _STEP_SHARE * margin)
        if bound >= search.ceiling[0] or not node.totals[0]["open"]:
            search.height[0] -= 1
        else:
            _branch(search, node, count)
