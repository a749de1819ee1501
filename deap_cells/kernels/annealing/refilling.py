"""Assign the parts again, while every machine stays where it is.

Where a copy is full, which parts it serves is a knapsack problem. The whole anneal solves that badly, since
an overload there buys a copy. Here it is only priced, until it is gone.
"""

from typing import Any

import numpy as np

from deap_cells.kernels.annealing.annealer import Annealer
from deap_cells.kernels.annealing.params import REFILLING, cost_scale, is_skewed
from deap_cells.kernels.packing import MACHINE, Int32s, PackedShop, choices_of, offsets, visits_of
from deap_cells.kernels.stopping import ShouldStop
from deap_cells.model.arrays import UNPINNED, Floats
from deap_cells.model.genes import KEPT
from deap_cells.model.rounding import TOLERANCE, copies_for_share

# With more cells it takes fewer sweeps, since it prices them one by one. More visits take too much memory.
_CELLS_PER_SWEEP, _MOST_VISITS = 4, 2_000_000


def pays_to_refill(shop: PackedShop) -> bool:
    return (
        shop.gene_count > shop.parts
        and len(shop.visit_machine) * shop.cells <= _MOST_VISITS
        and is_skewed(cost_scale(shop))
    )


def refilled(
    shop: PackedShop, genes: Int32s, seed: int, melting: float, sweeps: int, stop: ShouldStop
) -> Int32s:
    """It takes no note of rules, or of the plant's whole load, so the answer may be worse."""
    (plans, cells), is_kept = choices_of(shop, genes), genes[shop.parts :].reshape(-1, shop.cells) == KEPT
    visits, lengths = visits_of(shop, plans)
    slots = shop.visit_machine[visits].astype(np.intp) * shop.cells + cells.repeat(lengths)
    users, loads = (np.bincount(slots, it, is_kept.size) for it in (None, shop.visit_share[visits]))
    copies = copies_for_share(loads) * (users > 0) * is_kept.ravel()
    annealer = Annealer(_choices(shop, copies), genes[: shop.parts].copy(), seed, stop, REFILLING)
    annealer.cool(melting, 1.0, 1 + sweeps * _CELLS_PER_SWEEP // max(shop.cells, _CELLS_PER_SWEEP))
    return np.append(annealer.best_genes, genes[shop.parts :])


def _choices(shop: PackedShop, copies: Floats) -> PackedShop:
    """A shop of one cell, with a plan for each gene, and a free machine for each slot that can fill."""
    moves: Any = shop.moves
    plan, cell = np.divmod(np.arange(len(shop.plan_cost) * shop.cells), shop.cells)
    visits, lengths = visits_of(shop, plan)
    choice = np.arange(len(plan)).repeat(lengths)
    slot = shop.visit_machine[visits].astype(np.intp) * shop.cells + cell[choice]
    is_held, pin = copies[slot] > 0, shop.pin.repeat(np.diff(shop.first_plan))[plan]
    cost = shop.plan_cost[plan] + np.bincount(
        choice, np.where(is_held, 0, moves.visit_cost[visits]), len(plan)
    )
    is_barred = np.isinf(cost) | ((pin != UNPINNED) & (pin != cell) & ~moves.bought[plan])
    # A cell's size is one more slot. What is barred overloads it on its own.
    size = np.where(is_barred, 2.0, ~moves.bought[plan] / np.maximum(shop.most_parts[cell], 0.5))
    choice = np.append(choice[is_held], np.arange(len(plan)))
    slot = np.append(slot[is_held], len(copies) + cell)
    share = np.append(shop.visit_share[visits][is_held] / copies[slot[: is_held.sum()]], size)
    kept = np.flatnonzero(np.bincount(slot, share)[slot] > 1 + TOLERANCE)
    kept = kept[np.argsort(choice[kept], kind="stable")]
    names, machine = np.unique(slot[kept], return_inverse=True)
    return shop._replace(
        first_plan=shop.first_plan * np.uint32(shop.cells),
        pin=np.full(shop.parts, UNPINNED, np.int32),
        first_visit=offsets(np.bincount(choice[kept], minlength=len(plan))),
        plan_cost=np.where(is_barred, 0.0, cost),
        plan_load=np.zeros(len(plan)),
        visit_machine=machine.astype(np.uint32),
        visit_share=share[kept],
        machines=np.array([(0.0, 1.0, 0.0, np.inf, True)] * (len(names) + 1), MACHINE),
        most_parts=np.array([float(shop.parts)]),
        least_parts=0.0,
        most_copies=np.inf,
        gene_count=shop.parts,
        moves=None,
        rules=None,
    )
