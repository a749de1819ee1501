"""Operators that think in cells and machines rather than in genes. They draw from `random`."""

import random
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.annealing.annealer import ShouldStop, completed, construct, never
from deap_cells.kernels.packing import Int32s, PackedShop, cell_classes, choices_of, pack, spans
from deap_cells.kernels.rng import SEED_BITS
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.errors import check_count
from deap_cells.model.instance import Instance
from deap_cells.operators.evaluation import as_genes
from deap_cells.operators.individual import Individual, overwrite
from deap_cells.operators.paper.variation import Genes


def init_constructed(
    instance: Instance, objectives: int = 1, *, should_stop: ShouldStop = never
) -> Individual:
    """Insert the parts greedily in random order, then repair. Feasible unless the repair gives up."""
    warm_up()
    genes = construct(pack(instance), random.getrandbits(SEED_BITS), should_stop)
    return Individual(genes.tolist(), instance.gene_bounds, objectives)


def cx_cells(first: Genes, second: Genes, instance: Instance) -> tuple[Genes, Genes]:
    """The parents trade some whole cells, with their plans, for the cells most like them.

    Labels play no part. Parts that lose their cell are inserted greedily. A child may be infeasible.
    """
    shop = pack(instance)
    one, other = as_genes(first, shop), as_genes(second, shop)
    cells_one, cells_other = _cells_to_trade(shop, (one - 1) % shop.cells, (other - 1) % shop.cells)
    overwrite(first, _graft(shop, one, cells_one, other, cells_other).tolist())
    overwrite(second, _graft(shop, other, cells_other, one, cells_one).tolist())
    return first, second


def mut_ruin_recreate(individual: Genes, instance: Instance, machines: int = 3) -> tuple[Genes]:
    """Take out all users of a few lightly used machine copies, and insert them greedily again.

    The child may be infeasible.
    """
    check_count("machines", machines, least=1)
    shop = pack(instance)
    genes = as_genes(individual, shop)
    plans, cells = choices_of(shop, genes)
    visits, lengths = spans(shop.first_visit, plans)
    user = np.repeat(np.arange(shop.parts), lengths)
    slot = shop.visit_machine[visits].astype(np.intp) * shop.cells + cells[user]
    slots, users = np.unique(slot, return_counts=True)
    if len(slots):
        ruined = random.choices(slots.tolist(), weights=(1.0 / users).tolist(), k=machines)
        genes[user[np.isin(slot, ruined)]] = 0
    genes[random.randrange(shop.parts)] = 0
    overwrite(individual, completed(shop, genes, random.getrandbits(SEED_BITS)).tolist())
    return (individual,)


def _cells_to_trade(
    shop: PackedShop, cell_in_one: Int32s, cell_in_other: Int32s
) -> tuple[list[int], list[int]]:
    """Up to half of the matched pairs of cells, grown so that both sides hold much the same parts."""
    partner = _match_cells(shop, cell_in_one, cell_in_other)
    pair_in_other = np.argsort(partner)[cell_in_other]
    shared = np.zeros(shop.cells)
    chosen = [int(random.choice(cell_in_one))]
    for _ in range(random.randrange(max(1, shop.cells // 2))):
        shared += np.bincount(pair_in_other[cell_in_one == chosen[-1]], minlength=shop.cells)
        shared += np.bincount(cell_in_one[pair_in_other == chosen[-1]], minlength=shop.cells)
        shared[chosen[-1]] = -np.inf
        chosen.append(
            int(np.argmax(shared)) if shared.max() > 0 else random.choice(np.flatnonzero(shared == 0))
        )
    return chosen, partner[chosen].tolist()


def _match_cells(shop: PackedShop, cell_in_one: Int32s, cell_in_other: Int32s) -> NDArray[np.intp]:
    """For each cell of one design, a cell of the other that may take its label: most shared parts first."""
    classes = cell_classes(shop).tolist()
    partner, taken = np.full(shop.cells, -1), np.zeros(shop.cells, bool)
    for (one, other), _ in Counter(
        zip(cell_in_one.tolist(), cell_in_other.tolist(), strict=True)
    ).most_common():
        if partner[one] < 0 and not taken[other] and classes[one] == classes[other]:
            partner[one], taken[other] = other, True
    by_class = np.argsort(classes, kind="stable")
    partner[by_class[partner[by_class] < 0]] = by_class[~taken[by_class]]
    return partner


def _graft(shop: PackedShop, host: Int32s, given_up: list[int], donor: Int32s, donated: list[int]) -> Int32s:
    label = np.full(shop.cells, -1, np.int32)
    label[donated] = given_up
    plans, cells = np.divmod(donor - 1, shop.cells)
    genes = np.where(np.isin((host - 1) % shop.cells, given_up), 0, host)
    genes = np.where(label[cells] >= 0, plans * shop.cells + label[cells] + 1, genes)
    return completed(shop, genes.astype(np.int32), random.getrandbits(SEED_BITS))
