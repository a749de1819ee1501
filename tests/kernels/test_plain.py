from unittest.mock import patch

import msgspec
import numpy as np
import pytest

from deap_cells import Design, Instance, Machine, Operation, Part, Plan, generate, solve
from deap_cells.kernels.annealing.params import PlainParams
from deap_cells.kernels.annealing.plain.annealer import PlainAnnealer
from deap_cells.kernels.annealing.plain.tables import is_plain, plain_shop
from deap_cells.kernels.packing import pack, unplaced_genes
from tests.shops import enumerated_optimum, tiny_shop


def plain_tiny_shop(seed):
    shop = tiny_shop(seed)
    machines = [msgspec.structs.replace(it, max_per_cell=1, owned=0, max_total=None) for it in shop.machines]
    return shop.replace(machines=machines, max_machines_per_cell=None)


def after_warm_sweeps(instance, coldest, hottest, sweeps):
    """With no quench or repair, which would hide a fault."""
    shop = pack(instance)
    assert is_plain(shop)
    annealer = PlainAnnealer(shop, plain_shop(shop), unplaced_genes(shop), 1)
    annealer._anneal(coldest * annealer.scale.large, hottest * annealer.scale.large, 1.0, sweeps)
    return annealer


def test_its_sweeps_alone_reach_the_enumerated_optimum():
    reached = []
    for instance in map(plain_tiny_shop, range(120)):
        design = Design(instance, after_warm_sweeps(instance, 0.05, 2, 400).best_genes.tolist())
        if (optimum := enumerated_optimum(instance)) is not None:
            reached.append(design.feasible and design.total_cost == pytest.approx(optimum))
    assert len(reached) > 50
    assert all(reached)


@pytest.mark.parametrize("cells", [3, 16, 17, 40])
def test_pins_hold_and_the_totals_stay_exact_in_any_number_of_cells(cells):
    instance = generate(80, cells=cells, machines=20, slack=5, seed=cells).replace(max_parts_per_cell=None)
    parts = [
        msgspec.structs.replace(it, cell=cells - number % 3) for number, it in enumerate(instance.parts[:5])
    ]
    instance = instance.replace(parts=[*parts, *instance.parts[5:]])
    annealer = after_warm_sweeps(instance, 0.02, 0.2, 200)
    design = Design(instance, annealer.best_genes.tolist())
    assert design.feasible
    assert design.total_cost == annealer.best_cost + annealer.shop.unavoidable_cost
    assert (
        design.total_cost
        < 0.9 * after_warm_sweeps(instance, 50, 50, 1).state.totals[0]["cost"]
        + annealer.shop.unavoidable_cost
    )
    assert np.array_equal(annealer.state.cell[:5], [part.cell - 1 for part in parts])


@pytest.mark.parametrize(("excess", "copies"), [(0, 1), (1e-8, 2)])
def test_loads_are_judged_more_finely_than_singles_can(excess, copies):
    times = (0.1, 0.2, 0.3, 0.4 + excess)
    parts = [Part(f"P{time}", 1, [Plan("R", [Operation("M", time)])]) for time in times]
    with patch("deap_cells.kernels.annealing.improving.PLAIN", PlainParams(least_parts=1)):
        result = solve(Instance(cells=3, machines=[Machine("M", 10, 1)], parts=parts), generations=2, seed=1)
    assert result.design.copies == {"M": copies}
