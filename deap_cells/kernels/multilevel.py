"""Anneal a design of large cells on clusters of parts first, then on ever finer ones."""

import numpy as np

from deap_cells.kernels.annealing import Annealer, ShouldStop, melting_temperature
from deap_cells.kernels.coarsening import MOST_USERS, Coarser, coarsen
from deap_cells.kernels.shop import Ints, Shop

T = dict(per=40, big=2.5, rheat=.6, rsw=.2, csw=2., rpow=.5, cheat=1.)


def pays_to_coarsen(shop: Shop) -> bool:
    """Whether cells are large, and most visits are to machines that only a few parts share."""
    users = np.bincount(shop.visit_machine)[shop.visit_machine]
    large_cells = shop.parts >= 2 * T["per"] * shop.cells
    return bool(shop.cells > 1 and large_cells and 2 * np.count_nonzero(users <= MOST_USERS) > len(users))


def anneal_by_levels(
    shop: Shop, genes: Ints, seed: int, melting: float, heat: float, sweeps: int, should_stop: ShouldStop
) -> Ints:
    """At full heat the clusters ignore the present cells, so that the design starts afresh."""
    rng = np.random.RandomState(seed % 2**32)
    levels = _levels(shop, genes, heat < 1, rng, should_stop)
    shops = [shop, *(level.shop for level in levels)]
    coarsest = Annealer(shops[-1], levels[-1].genes if levels else genes, seed, should_stop)
    coarsest.cool(melting_temperature(shops[-1], should_stop), heat*T["cheat"] if heat<1 else 1, int(T["csw"] * sweeps))
    genes = coarsest.best_genes
    for level, finer in zip(levels[::-1], shops[-2::-1], strict=True):
        annealer = Annealer(finer, level.refined(genes), rng.randint(2**31), should_stop)
        growth = (len(finer.visit_machine) / finer.parts) / (len(shop.visit_machine) / len(shop.plan_cost))
        annealer.cool(melting * growth ** T["rpow"], T["rheat"], 1 + int(T["rsw"] * sweeps))
        genes = annealer.best_genes
    return genes


def _levels(
    shop: Shop, genes: Ints, keep_cells: bool, rng: np.random.RandomState, should_stop: ShouldStop
) -> list[Coarser]:
    wanted = 20 * 6 ** rng.random_sample() * shop.cells
    largest = T["big"] * shop.parts / wanted
    levels: list[Coarser] = []
    while shop.parts > wanted and not should_stop():
        level = coarsen(shop, genes, largest, keep_cells, rng)
        if level.shop.parts > 0.9 * shop.parts:
            break
        levels.append(level)
        shop, genes = level.shop, level.genes
    return levels
