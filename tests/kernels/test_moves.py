"""What a move is predicted to change, against a full evaluation by the model."""

import random

import numba
import numpy as np
import pytest

from deap_cells import Design, generate
from deap_cells.kernels.annealing.annealer import Annealer
from deap_cells.kernels.annealing.insertion import choose_place, gumbel_noise
from deap_cells.kernels.annealing.shifting import shift
from deap_cells.kernels.annealing.state import OVERLOAD_STEP
from deap_cells.kernels.packing import pack
from tests.shops import tiny_shop, tiny_shop_with_moves

NOISE = gumbel_noise()


@numba.njit
def move(shop, state, part, noise):
    shift(shop, shop.moves, state, part, -1)
    predicted = choose_place(shop, state, part, noise, 0.0)
    shift(shop, shop.moves, state, part, 1)
    return predicted


def penalised_cost(instance, genes, state, without=None):
    """The avoidable cost, and each broken limit at its weight, by the definition. One part may be out."""
    cost, loads, sizes = 0.0, {}, [0] * instance.cells
    for index, (part, gene) in enumerate(zip(instance.parts, genes, strict=True)):
        if index != without:
            plan, cell = divmod(gene - 1, instance.cells)
            needs = instance.needs(part, part.plans[plan])
            cost, sizes[cell] = cost + needs.cost - cheapest_plan(instance, part), sizes[cell] + 1
            for name, load in needs.loads.items():
                loads[name, cell] = loads.get((name, cell), 0) + load
    in_cell = [0] * instance.cells
    for index, machine in enumerate(instance.machines):
        in_plant = 0
        for cell in (cell for cell in range(instance.cells) if (machine.id, cell) in loads):
            needed = machine.copies_for(loads[machine.id, cell])
            if needed > machine.max_per_cell:
                overload = loads[machine.id, cell] / machine.capacity - machine.max_per_cell + OVERLOAD_STEP
                cost += state.overload_weight[index * state.row + cell] * overload
            in_plant += min(needed, machine.max_per_cell)
            in_cell[cell] += min(needed, machine.max_per_cell)
        cost += machine.cost * max(0, in_plant - machine.owned)
        if machine.max_total is not None:
            cost += state.plant_weight[index] * max(0, in_plant - machine.max_total)
    for cell, size in enumerate(sizes):
        excess = max(0, size - instance.cell_limits[cell])
        misfit = excess + state.stiffness * excess**2 / 2 + max(0, instance.min_parts_per_cell - size)
        cost += state.size_weight[cell] * misfit
        cost += state.copies_weight[cell] * max(0, in_cell[cell] - (instance.max_machines_per_cell or 10**9))
    return cost


def cheapest_plan(instance, part):
    return min(instance.needs(part, plan).cost for plan in part.plans)


def genes_of(shop, state):
    return ((state.plan - shop.first_plan[:-1]) * shop.cells + state.cell + 1).tolist()


def check_moves(instance, seed, moves):
    rng, shop = random.Random(seed), pack(instance)
    annealer = Annealer(
        shop, np.array([rng.randint(1, most) for most in instance.gene_bounds], np.int32), seed
    )
    state = annealer.state
    for _ in range(moves):
        annealer.hold(np.array([1e4]))
        for weights in (
            state.overload_weight,
            state.size_weight,
            state.copies_weight,
            state.plant_weight,
        ):
            weights[:] = [rng.uniform(1, 200) for _ in weights]
        part, before = rng.randrange(shop.parts), genes_of(shop, state)
        predicted = move(shop, state, part, NOISE)
        after = genes_of(shop, state)
        left_out = penalised_cost(instance, before, state, without=part)
        assert predicted == pytest.approx(penalised_cost(instance, after, state) - left_out, abs=1e-6)

        pin = instance.parts[part].cell
        rivals = (
            penalised_cost(instance, [*before[:part], gene, *before[part + 1 :]], state) - left_out
            for gene in range(1, instance.gene_bounds[part] + 1)
            if pin in (None, (gene - 1) % instance.cells + 1)
            and not state.barred[shop.first_plan[part] + (gene - 1) // instance.cells]
        )
        assert predicted == pytest.approx(min(rivals), abs=1e-6)

        design = Design(instance, after)
        assert (state.totals[0]["broken"] == 0) == design.feasible
        if design.feasible:
            assert state.totals[0]["cost"] + shop.unavoidable_cost == pytest.approx(
                design.total_cost, abs=1e-6
            )


def test_each_insertion_cost_is_the_true_change_and_the_least():
    for seed in range(300):
        check_moves(tiny_shop(seed, most_parts=7), seed, moves=8)


def test_insertion_costs_across_several_blocks_of_cells():
    check_moves(generate(40, kind="tight", cells=19), seed=1, moves=10)


def test_with_moves_the_running_cost_is_the_designs():
    checked = 0
    for seed in range(200):
        instance = tiny_shop_with_moves(seed)
        shop = pack(instance)
        annealer = Annealer(shop, np.zeros(shop.gene_count, np.int32), seed)
        annealer.hold(np.full(20, 50.0))
        design = Design(instance, annealer.best_genes)
        assert design.feasible == (annealer.best_cost < np.inf)
        if design.feasible:
            assert annealer.best_cost + shop.unavoidable_cost == pytest.approx(design.total_cost)
            checked += bool(design.sent_out)
    assert checked > 20
