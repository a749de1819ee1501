"""The whole improvement of one design: a long anneal, then short reheats of the best so far."""

import random

from deap_cells.kernels.annealing import Annealer, ShouldStop
from deap_cells.kernels.multilevel import anneal_by_levels, pays_to_coarsen
from deap_cells.kernels.shop import Ints, Shop

T = dict(main=.75, cycle=400, c0=.2, c1=.55)


def improved(
    shop: Shop, genes: Ints, seed: int, melting: float, heat: float, sweeps: int, should_stop: ShouldStop
) -> Ints:
    """The cheapest feasible design met, `genes` included, or else the last."""
    annealer = Annealer(shop, genes, seed, should_stop)
    if pays_to_coarsen(shop):
        genes = anneal_by_levels(shop, annealer.best_genes, seed, melting, heat, sweeps, should_stop)
        return genes if Annealer(shop, genes, seed).best_cost <= annealer.best_cost else annealer.best_genes
    rng = random.Random(seed)
    reheats = int(sweeps * (1 - T["main"] * heat**2)) // T["cycle"]
    annealer.cool(melting, heat, max(1, sweeps - reheats * T["cycle"]))
    for _ in range(reheats):
        if should_stop():
            break
        annealer = Annealer(shop, annealer.best_genes, rng.getrandbits(32), should_stop)
        annealer.cool(melting, min(heat, rng.uniform(T["c0"], T["c1"])), T["cycle"])
    return annealer.best_genes
