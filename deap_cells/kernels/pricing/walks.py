"""Anneal eight cells at once, one in each lane, towards low values.

It finds most columns, and proves nothing. As in a design's anneal, limits are soft and prices are spread.
"""

from typing import Any, NamedTuple

import numpy as np

from deap_cells.kernels.annealing.insertion import NOISE_BITS, gumbel_noise
from deap_cells.kernels.annealing.sending import spread_price
from deap_cells.kernels.annealing.state import add_lanes, aligned_zeros, overload
from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.costs import excess
from deap_cells.kernels.numba_internals import (
    WIDTH,
    if_less,
    lanes_at,
    larger,
    repeated,
    smaller,
    store_lanes,
)
from deap_cells.kernels.packing import Indices, Int32s
from deap_cells.kernels.pricing.problem import ABSENT_PART, ALLOWANCE, Pricing, copies_needed, plan_visits
from deap_cells.kernels.rng import Rng, new_rng, random_bits
from deap_cells.model.arrays import Floats

_NOISE = gumbel_noise()
# In place of the cost of a move that is not allowed, so that it can be added and taken away again.
_DEAREST_MOVE = 1000.0


class WalkParams(NamedTuple):
    """Temperatures and the least weights are shares of the large cost scale."""

    sweeps: int = 20
    hottest: float = 0.08
    coldest: float = 0.04
    sharing: float = 0.2
    overload_weight: float = 2.0
    size_weight: float = 0.16
    rule_weight: float = 0.05
    # What each copy beyond the cell's limit adds to every price, in a sweep.
    crowding_step: float = 0.03
    rise: float = 1.55
    fall: float = 0.93


class _Walks(NamedTuple):
    """Each table has a lane for each cell."""

    # By part: its plan now, and in the best cell so far.
    plan: Floats
    best_plan: Floats
    # By machine.
    users: Floats
    load: Floats
    moving: Floats
    overload_weight: Floats
    # By rule.
    rule_weight: Floats
    rng: Rng


@inlined
def _shift(problem: Pricing, walks: _Walks, plans: Indices, taken: Any, step: float) -> Any:
    """Add the plans that are `taken`, which are among `plans`, or remove them. Returns the change in size."""
    for plan in plans:
        change = if_less(0.0, (taken - plan) * (taken - plan), 0.0, step)
        for visit in plan_visits(problem, plan):
            machine = problem.visit_machine[visit] * WIDTH
            add_lanes(walks.users, machine, change)
            add_lanes(walks.load, machine, change * problem.visit_share[visit])
            add_lanes(walks.moving, machine, change * problem.visit_cost[visit])
    return if_less(taken, 0.0, 0.0, step)


@inlined
def _holding(problem: Pricing, walks: _Walks, machine: int, price: Any, load: Any) -> Any:
    most = problem.most_copies[machine]
    weight = lanes_at(walks.overload_weight, machine * WIDTH)
    return price * smaller(copies_needed(load), most) + weight * overload(most - load)


@inlined
def _visit_cost(problem: Pricing, walks: _Walks, visit: int, crowding: Any, sharing: float) -> Any:
    machine, cost = np.int64(problem.visit_machine[visit]), problem.visit_cost[visit]
    if not problem.most_copies[machine]:
        return repeated(cost)
    price, load = crowding + problem.price[machine], lanes_at(walks.load, machine * WIDTH)
    moving, holding = lanes_at(walks.moving, machine * WIDTH), _holding(problem, walks, machine, price, load)
    after = smaller(
        moving + cost, _holding(problem, walks, machine, price, load + problem.visit_share[visit])
    )
    pull = smaller(moving, lanes_at(walks.users, machine * WIDTH) * price)
    spread = spread_price(price, pull, cost, if_less(moving, holding, 0.0, 1.0))
    return after - smaller(moving, holding) + sharing * spread


@inlined
def _has(walks: _Walks, part: int) -> Any:
    return if_less(lanes_at(walks.plan, part * WIDTH), 0.0, 0.0, 1.0)


@inlined
def _rules_cost(problem: Pricing, walks: _Walks, part: int) -> Any:
    """Of having the part, less that of not having it."""
    cost = repeated(0.0)
    for rule in range(len(problem.rules)):
        if problem.rules[rule, 0] == part or problem.rules[rule, 1] == part:
            other = _has(walks, problem.rules[rule, 0] + problem.rules[rule, 1] - part)
            cost += lanes_at(walks.rule_weight, rule * WIDTH) * (
                1.0 - 2.0 * other if problem.rules[rule, 2] else other
            )
    return cost


@inlined
def _adapted(weight: Any, misfit: Any, least: float, params: WalkParams) -> Any:
    return larger(weight * if_less(ALLOWANCE, misfit, params.rise, params.fall), least)


@inlined
def _review(problem: Pricing, walks: _Walks, crowding: Any, params: WalkParams) -> tuple[Any, Any, Any]:
    """Adapt the weights. Returns each cell's value, how far it breaks them, and its copies."""
    value, misfits, held = repeated(0.0), repeated(0.0), repeated(0.0)
    for plan in problem.plans:
        taken = lanes_at(walks.plan, problem.plan_part[plan] * WIDTH)
        value += if_less(0.0, (taken - plan) * (taken - plan), 0.0, problem.plan_value[plan])
    for machine in range(len(problem.price)):
        at, most, price = machine * WIDTH, problem.most_copies[machine], problem.price[machine]
        load, moving = lanes_at(walks.load, at), lanes_at(walks.moving, at)
        holding = _holding(problem, walks, machine, crowding + price, load) + (0.0 if most else np.inf)
        copies = if_less(
            holding, moving, if_less(lanes_at(walks.users, at), 0.5, 0.0, copies_needed(load)), 0.0
        )
        misfit = excess(copies, most)
        value = value + if_less(holding, moving, price * copies, moving)
        misfits = misfits + misfit
        held = held + copies
        weight = _adapted(lanes_at(walks.overload_weight, at), misfit, params.overload_weight, params)
        store_lanes(walks.overload_weight, at, weight)
    for rule in range(len(problem.rules)):
        one = _has(walks, np.int64(problem.rules[rule, 0]))
        other = _has(walks, np.int64(problem.rules[rule, 1]))
        misfit = (one - other) * (one - other) if problem.rules[rule, 2] else one * other
        weight = _adapted(lanes_at(walks.rule_weight, rule * WIDTH), misfit, params.rule_weight, params)
        store_lanes(walks.rule_weight, rule * WIDTH, weight)
        misfits += misfit
    return value, misfits, held


@kernel
def _walk(problem: Pricing, walks: _Walks, first_plan: Indices, noise: Floats, params: WalkParams) -> None:
    size, size_weight, least = repeated(0.0), repeated(params.size_weight), repeated(np.inf)
    crowding = repeated(0.0)
    for sweep in range(-1, params.sweeps):
        heat = 1 - sweep / params.sweeps
        temperature = params.coldest + (params.hottest - params.coldest) * heat * heat
        sharing = params.sharing * heat
        for part in range(len(first_plan) - 1):
            plans = problem.plans[first_plan[part] : first_plan[part + 1]]
            taken = lanes_at(walks.plan, part * WIDTH)
            if sweep >= 0:  # The first pass only puts the starts in.
                size += _shift(problem, walks, plans, taken, -1.0)
                entry = size_weight * (
                    excess(size + 1.0, problem.most_parts) - excess(problem.least_parts, size)
                )
                entry += _rules_cost(problem, walks, part)
                taken = repeated(ABSENT_PART)
                lowest = temperature * lanes_at(noise, random_bits(walks.rng) >> (31 - NOISE_BITS))
                for plan in plans:
                    cost = (
                        entry
                        + problem.plan_value[plan]
                        + temperature * lanes_at(noise, random_bits(walks.rng) >> (31 - NOISE_BITS))
                    )
                    for visit in plan_visits(problem, plan):
                        cost += _visit_cost(problem, walks, visit, crowding, sharing)
                    taken, lowest = if_less(cost, lowest, plan, taken), smaller(cost, lowest)
                store_lanes(walks.plan, part * WIDTH, taken)
            size += _shift(problem, walks, plans, taken, 1.0)
        value, misfits, held = _review(problem, walks, crowding, params)
        misfit = excess(size, problem.most_parts) + excess(problem.least_parts, size)
        beyond = held - problem.most_in_all
        value = if_less(0.0, misfits + misfit + excess(beyond, 0.0) + (sweep < 0), np.inf, value)
        for first in range(0, len(walks.plan), WIDTH):
            kept = if_less(value, least, lanes_at(walks.plan, first), lanes_at(walks.best_plan, first))
            store_lanes(walks.best_plan, first, kept)
        least, size_weight = smaller(value, least), _adapted(size_weight, misfit, params.size_weight, params)
        crowding = larger(
            crowding + params.crowding_step * (1.0 + crowding) * (larger(beyond, -1.0) + 0.25), 0.0
        )


def walked_cells(problem: Pricing, starts: Int32s, params: WalkParams, money: float, seed: int) -> Int32s:
    """The plans of the best cell on a walk from each of `starts`, which are plans too, and come in eights.

    A walk that meets none gives its start. Each eight do without one of every two rivals.
    """
    parts, cells, rng, draws = starts.shape[1], [], new_rng(seed), np.random.default_rng(seed)
    first_plan = np.searchsorted(problem.plan_part[problem.plans], np.arange(parts + 1)).astype(np.uint32)
    scaled = problem._replace(
        plan_value=problem.plan_value / money,
        price=problem.price / money,
        visit_cost=np.minimum(problem.visit_cost / money, _DEAREST_MOVE),
    )
    for eight in starts.reshape(-1, WIDTH, parts):
        most = problem.most_copies.copy()
        for one, other in draws.permuted(problem.rivals, axis=1):
            most[one] *= not most[other]
        plan, best_plan = aligned_zeros(2, parts * WIDTH)
        plan[:] = best_plan[:] = eight.T.ravel()
        tables = *aligned_zeros(4, len(most) * WIDTH), np.zeros(len(problem.rules) * WIDTH)
        _walk(
            scaled._replace(most_copies=most),
            _Walks._make([plan, best_plan, *tables, rng]),
            first_plan,
            _NOISE,
            params,
        )
        cells.append(best_plan.reshape(parts, WIDTH).T)
    return np.vstack(cells).astype(np.int32)
