"""The whole improvement of one design: an anneal, or on a shop that coarsens several short ones."""

import math
import random

from deap_cells.kernels.annealing.annealer import Annealer
from deap_cells.kernels.annealing.multilevel import anneal_by_levels, pays_to_coarsen
from deap_cells.kernels.annealing.params import MULTILEVEL, PLAIN
from deap_cells.kernels.annealing.plain.annealer import PlainAnnealer
from deap_cells.kernels.annealing.plain.tables import PlainShop, is_plain, plain_shop
from deap_cells.kernels.annealing.refilling import pays_to_refill, refilled
from deap_cells.kernels.packing import Int32s, PackedShop
from deap_cells.kernels.stopping import ShouldStop


def pays_to_be_plain(shop: PackedShop) -> bool:
    return shop.parts >= PLAIN.least_parts and is_plain(shop) and not pays_to_coarsen(shop)


def plain_form(shop: PackedShop) -> PlainShop | None:
    """What `improved` takes as `plain`, for a shop that has a quicker anneal."""
    return plain_shop(shop) if pays_to_be_plain(shop) else None


def improved(
    shop: PackedShop,
    genes: Int32s,
    seed: int,
    melting: float,
    heat: float,
    sweeps: int,
    should_stop: ShouldStop,
    plain: PlainShop | None = None,
) -> Int32s:
    """The cheapest feasible design met, `genes` included, or else the last."""
    annealer = (
        PlainAnnealer(shop, plain, genes, seed, should_stop)
        if plain
        else Annealer(shop, genes, seed, should_stop)
    )
    if pays_to_coarsen(shop):
        return _best_of_cycles(annealer, random.Random(seed), melting, heat, sweeps)
    annealer.cool(melting, heat, sweeps)
    if pays_to_refill(shop) and not should_stop():
        rival = Annealer(shop, refilled(shop, annealer.best_genes, seed, melting, sweeps, should_stop), seed)
        annealer = rival if rival.best_cost < annealer.best_cost else annealer
    return annealer.best_genes


def _best_of_cycles(best: Annealer, rng: random.Random, melting: float, heat: float, sweeps: int) -> Int32s:
    """Several short passes through new clusterings. One that gains nothing is followed by a fresh start."""
    shop, should_stop, cycles = best.shop, best.should_stop, math.ceil(sweeps / MULTILEVEL.cycle_sweeps)
    next_heat = heat
    for _ in range(cycles):
        if should_stop():
            break
        seed = rng.getrandbits(32)
        genes = anneal_by_levels(
            shop, best.best_genes, seed, melting, next_heat, sweeps // cycles, should_stop
        )
        rival = Annealer(shop, genes, seed, should_stop)
        next_heat = heat if rival.best_cost < best.best_cost or next_heat == 1 else 1.0
        if rival.best_cost <= best.best_cost:
            best = rival
    return best.best_genes
