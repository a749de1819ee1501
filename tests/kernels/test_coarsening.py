import random

import numpy as np
import pytest

from deap_cells import Design, Instance, Machine, Operation, Part, Plan, solve
from deap_cells.kernels.annealing.annealer import Annealer, construct
from deap_cells.kernels.annealing.coarsening import coarsen
from deap_cells.kernels.annealing.multilevel import pays_to_coarsen
from deap_cells.kernels.packing import pack


def ring(parts, cells, pins=()):
    """Each part shares a machine with either neighbour, so the best cells are arcs: a copy more per cell."""
    order = random.Random(0).sample(range(parts), parts)
    return Instance(
        cells=cells,
        max_parts_per_cell=round(1.1 * parts / cells),
        machines=[Machine(f"M{n}", 1) for n in range(parts)],
        parts=[
            Part(
                f"P{n}",
                1,
                [Plan("1", [Operation(f"M{m % parts}", 0) for m in (n, n + 1)])],
                cell=dict(pins).get(n),
            )
            for n in order
        ],
    )


@pytest.mark.parametrize("keep_cells", [True, False])
def test_a_coarse_move_changes_the_cost_as_it_does_in_the_fine_shop(keep_cells):
    instance = ring(60, 3, pins=[(0, 2), (1, 3)]).replace(max_parts_per_cell=None)
    genes = construct(pack(instance), 1)
    coarser = coarsen(pack(instance), genes, 4, keep_cells, np.random.default_rng(1))
    assert coarser.shop.parts < 45
    assert coarser.shop.size.sum() == 60
    if keep_cells:
        assert (coarser.refined(coarser.genes) == genes).all()
    differences = set()
    for seed in range(10):
        annealer = Annealer(
            coarser.shop, np.random.RandomState(seed).randint(1, 4, coarser.shop.parts, np.int32), 0
        )
        design = Design(instance, coarser.refined(annealer.best_genes))
        assert design.feasible
        differences.add(design.total_cost - annealer.best_cost)
    assert len(differences) == 1


def test_large_sparse_cells_are_solved_by_levels():
    instance = ring(1200, 4, pins=[(0, 3)])
    assert pays_to_coarsen(pack(instance))
    assert solve(instance, generations=2, seed=1).total_cost == 1204
