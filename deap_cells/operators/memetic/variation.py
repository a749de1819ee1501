"""Operators that think in cells and machines rather than in genes. They draw from `random`."""

import random

import numpy as np

from deap_cells.kernels.annealing.annealer import completed, construct
from deap_cells.kernels.packing import Int32s, PackedShop, choices_of, pack, slot_users
from deap_cells.kernels.rng import SEED_BITS
from deap_cells.kernels.stopping import ShouldStop, run_is_over
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.arrays import Ints
from deap_cells.model.checks import check_count
from deap_cells.model.genes import UNPLACED, decode_gene, encode_gene
from deap_cells.model.instance import Instance
from deap_cells.model.labels import cell_classes, match_cells
from deap_cells.operators.evaluation import as_genes
from deap_cells.operators.individual import Genes, Individual, overwrite


def init_constructed(
    instance: Instance, objectives: int = 1, *, should_stop: ShouldStop = run_is_over
) -> Individual:
    """An individual with that many `objectives`, made by inserting the parts of `instance` greedily.

    It is feasible, unless its repair gives up or `should_stop()`.
    """
    warm_up(instance)
    genes = construct(pack(instance), random.getrandbits(SEED_BITS), should_stop)
    return Individual(genes.tolist(), instance.gene_bounds, objectives)


def cx_cells(first: Genes, second: Genes, instance: Instance) -> tuple[Genes, Genes]:
    """`first` and `second` trade some whole cells of `instance`, with their plans, for those most like them.

    Labels play no part. Parts that lose their cell are inserted greedily. A child may be infeasible.
    """
    shop = pack(instance)
    one, other = as_genes(first, shop), as_genes(second, shop)
    cells_one, cells_other = _cells_to_trade(instance, choices_of(shop, one)[1], choices_of(shop, other)[1])
    overwrite(first, _graft(shop, one, cells_one, other, cells_other).tolist())
    overwrite(second, _graft(shop, other, cells_other, one, cells_one).tolist())
    return first, second


def mut_ruin_recreate(individual: Genes, instance: Instance, machines: int = 3) -> tuple[Genes]:
    """Take the users of that many lightly used `machines` out of `individual`, and insert them greedily.

    The child may be infeasible for `instance`.
    """
    check_count("machines", machines, least=1)
    shop = pack(instance)
    genes = as_genes(individual, shop)
    slot, user = slot_users(shop, genes)
    slots, users = np.unique(slot, return_counts=True)
    if len(slots):
        ruined = random.choices(slots.tolist(), weights=(1.0 / users).tolist(), k=machines)
        genes[user[np.isin(slot, ruined)]] = UNPLACED
    genes[random.randrange(shop.parts)] = UNPLACED
    overwrite(individual, completed(shop, genes, random.getrandbits(SEED_BITS)).tolist())
    return (individual,)


def _cells_to_trade(
    instance: Instance, cell_in_one: Ints, cell_in_other: Ints
) -> tuple[list[int], list[int]]:
    """Up to half of the matched pairs of cells, grown so that both sides hold much the same parts."""
    cells, partner = instance.cells, match_cells(cell_in_one, cell_in_other, cell_classes(instance))
    pair_in_other = np.argsort(partner)[cell_in_other]
    shared = np.zeros(cells)
    chosen = [int(random.choice(cell_in_one))]
    for _ in range(random.randrange(max(1, cells // 2))):
        shared += np.bincount(pair_in_other[cell_in_one == chosen[-1]], minlength=cells)
        shared += np.bincount(cell_in_one[pair_in_other == chosen[-1]], minlength=cells)
        shared[chosen[-1]] = -np.inf
        chosen.append(
            int(np.argmax(shared)) if shared.max() > 0 else random.choice(np.flatnonzero(shared == 0))
        )
    return chosen, partner[chosen].tolist()


def _graft(shop: PackedShop, host: Int32s, given_up: list[int], donor: Int32s, donated: list[int]) -> Int32s:
    """The host's genes, with the donor's `donated` cells in the place of those `given_up`."""
    label = np.full(shop.cells, -1, np.int32)
    label[donated] = given_up
    genes, (plans, cells) = host.copy(), decode_gene(donor[: shop.parts], shop.cells)
    parts, slots = genes[: shop.parts], genes[shop.parts :].reshape(-1, shop.cells)
    parts[np.isin(choices_of(shop, host)[1], given_up)] = UNPLACED
    np.copyto(parts, encode_gene(plans, label[cells], shop.cells), where=label[cells] >= 0)
    slots[:, given_up] = donor[shop.parts :].reshape(-1, shop.cells)[:, donated]
    return completed(shop, genes, random.getrandbits(SEED_BITS))
