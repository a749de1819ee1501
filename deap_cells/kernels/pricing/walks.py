"""Anneal eight cells at once, one in each lane, towards low values.

It finds most columns, and proves nothing. As in a design's anneal, limits are soft and prices are spread. The
rules are not looked at.
"""

from typing import Any, NamedTuple

import numpy as np

from deap_cells.kernels.annealing.insertion import NOISE_BITS, gumbel_noise
from deap_cells.kernels.annealing.state import OVERLOAD_STEP, add_lanes, aligned_zeros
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
from deap_cells.kernels.pricing.problem import ABSENT_PART, ALLOWANCE, Pricing, copies_needed
from deap_cells.kernels.rng import Rng, new_rng, random_bits
from deap_cells.model.arrays import Floats

_NOISE = gumbel_noise()


class WalkParams(NamedTuple):
    """Temperatures and the least weights are shares of the large cost scale."""

    sweeps: int = 80
    hottest: float = 0.08
    coldest: float = 0.04
    sharing: float = 0.2
    overload_weight: float = 2.0
    size_weight: float = 0.16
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
    overload_weight: Floats
    rng: Rng


@inlined
def _shift(problem: Pricing, walks: _Walks, plans: Indices, taken: Any, step: float) -> Any:
    """Add the plans that are `taken`, which are among `plans`, or remove them.

    Returns the change in sizes.
    """
    for plan in plans:
        change = if_less(0.0, (taken - plan) * (taken - plan), 0.0, step)
        for visit in range(problem.first_visit[plan], problem.first_visit[plan + np.uint32(1)]):
            machine = problem.visit_machine[visit] * WIDTH
            add_lanes(walks.users, machine, change)
            add_lanes(walks.load, machine, change * problem.visit_share[visit])
    return if_less(taken, 0.0, 0.0, step)


@inlined
def _visit_cost(problem: Pricing, walks: _Walks, visit: int, sharing: float) -> Any:
    machine, share = problem.visit_machine[visit], problem.visit_share[visit]
    users, load, most = (
        lanes_at(walks.users, machine * WIDTH),
        lanes_at(walks.load, machine * WIDTH),
        problem.most_copies[machine],
    )
    copies = sharing / ((users + 1.0) * (users + 2.0)) + if_less(users, 0.5, 1 - sharing, 0.0)
    if most > 1:
        copies = copies + smaller(copies_needed(load + share), most) - smaller(copies_needed(load), most)
    beyond = load + (share - most)
    overload = if_less(ALLOWANCE, beyond, smaller(beyond, share) + OVERLOAD_STEP, 0.0)
    return problem.price[machine] * copies + lanes_at(walks.overload_weight, machine * WIDTH) * overload


@inlined
def _draw_plans(
    problem: Pricing,
    walks: _Walks,
    plans: Indices,
    noise: Floats,
    crowding: Any,
    sharing: float,
    temperature: float,
) -> Any:
    """For one part, in each cell. It may also stay out."""
    least = temperature * lanes_at(noise, random_bits(walks.rng) >> (31 - NOISE_BITS))
    taken = repeated(ABSENT_PART)
    for plan in plans:
        cost = (
            crowding
            + problem.plan_value[plan]
            + temperature * lanes_at(noise, random_bits(walks.rng) >> (31 - NOISE_BITS))
        )
        for visit in range(problem.first_visit[plan], problem.first_visit[plan + np.uint32(1)]):
            cost = cost + _visit_cost(problem, walks, visit, sharing)
        taken, least = if_less(cost, least, plan, taken), smaller(cost, least)
    return taken


@inlined
def _values(problem: Pricing, walks: _Walks, size: Any) -> Any:
    """Infinite for a cell that breaks a limit."""
    value = if_less(problem.most_parts, size, np.inf, if_less(size, problem.least_parts, np.inf, 0.0))
    for plan in problem.plans:
        taken = lanes_at(walks.plan, problem.plan_part[plan] * WIDTH)
        value = value + if_less(0.0, (taken - plan) * (taken - plan), 0.0, problem.plan_value[plan])
    for machine in range(len(problem.price)):
        copies = if_less(
            lanes_at(walks.users, machine * WIDTH),
            0.5,
            0.0,
            copies_needed(lanes_at(walks.load, machine * WIDTH)),
        )
        value = if_less(problem.most_copies[machine], copies, np.inf, value + problem.price[machine] * copies)
    return value


@inlined
def _adapted(weight: Any, level: Any, limit: float, least: float, params: WalkParams) -> Any:
    return larger(weight * if_less(limit + ALLOWANCE, level, params.rise, params.fall), least)


@kernel
def _walk(
    problem: Pricing, walks: _Walks, first_plan: Indices, noise: Floats, params: WalkParams, money: float
) -> None:
    size, size_weight, least = repeated(0.0), repeated(params.size_weight * money), repeated(np.inf)
    for sweep in range(-1, params.sweeps):
        heat = 1 - sweep / params.sweeps
        temperature = money * (params.coldest + (params.hottest - params.coldest) * heat * heat)
        for part in range(len(first_plan) - 1):
            plans, taken = (
                problem.plans[first_plan[part] : first_plan[part + 1]],
                lanes_at(walks.plan, part * WIDTH),
            )
            if sweep >= 0:  # The first pass only puts the starts in.
                size = size + _shift(problem, walks, plans, taken, -1.0)
                crowding = size_weight * (
                    excess(size + 1.0, problem.most_parts) - excess(problem.least_parts, size)
                )
                taken = _draw_plans(
                    problem, walks, plans, noise, crowding, params.sharing * heat, temperature
                )
                store_lanes(walks.plan, part * WIDTH, taken)
            size = size + _shift(problem, walks, plans, taken, 1.0)
        value = _values(problem, walks, size) if sweep >= 0 else least
        for first in range(0, len(walks.plan), WIDTH):
            store_lanes(
                walks.best_plan,
                first,
                if_less(value, least, lanes_at(walks.plan, first), lanes_at(walks.best_plan, first)),
            )
        least = smaller(value, least)
        misfit = excess(size, problem.most_parts) + excess(problem.least_parts, size)
        size_weight = _adapted(size_weight, misfit, 0.0, params.size_weight * money, params)
        for machine in range(len(problem.price)):
            weight, load = (
                lanes_at(walks.overload_weight, machine * WIDTH),
                lanes_at(walks.load, machine * WIDTH),
            )
            weight = _adapted(
                weight, load, problem.most_copies[machine], params.overload_weight * money, params
            )
            store_lanes(walks.overload_weight, machine * WIDTH, weight)


def walked_cells(problem: Pricing, starts: Int32s, params: WalkParams, money: float, seed: int) -> Int32s:
    """The best cell on a walk from each of `starts`, which come in eights.

    A walk that meets none gives its start.
    """
    parts, cells, rng = starts.shape[1], [], new_rng(seed)
    first_plan = np.searchsorted(problem.plan_part[problem.plans], np.arange(parts + 1)).astype(np.uint32)
    for eight in starts.reshape(-1, WIDTH, parts):
        plan, best_plan = aligned_zeros(2, parts * WIDTH)
        plan[:] = best_plan[:] = eight.T.ravel()
        users, load, weight = aligned_zeros(3, len(problem.price) * WIDTH)
        _walk(problem, _Walks(plan, best_plan, users, load, weight, rng), first_plan, _NOISE, params, money)
        cells.append(best_plan.reshape(parts, WIDTH).T)
    return np.vstack(cells).astype(np.int32)
