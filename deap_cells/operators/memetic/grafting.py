"""Recombination by single cells: a child is its parent, with the cell of another that saves most."""

import random
import warnings
from typing import Any

import numpy as np
from deap import base

from deap_cells.kernels.annealing.params import cost_scale
from deap_cells.kernels.annealing.plain.tables import is_plain, overall_tightness
from deap_cells.kernels.packing import Int32s, PackedShop, choices_of, pack, slot_users
from deap_cells.kernels.rng import SEED_BITS
from deap_cells.model.arrays import Floats, totals
from deap_cells.model.checks import check_count
from deap_cells.model.genes import UNPLACED, encode_gene
from deap_cells.model.instance import Instance
from deap_cells.operators.decoration import registered
from deap_cells.operators.individual import overwrite
from deap_cells.operators.memetic.local_search import LocalSearch
from deap_cells.operators.memetic.params import BREEDING, COST_BREEDING, GRAFTING
from deap_cells.operators.memetic.strategy import MemeticStrategy
from deap_cells.operators.memetic.tasks import Task
from deap_cells.operators.selection import sel_mu_plus_lambda


class GraftingStrategy(MemeticStrategy):
    """Once the sweeps are full, each generation is followed by that many of `grafts`, with short anneals.

    By default there are some only on a plain shop of many cells, with loose capacities.
    """

    def __init__(
        self, toolbox: base.Toolbox, instance: Instance, grafts: int | None, **settings: Any
    ) -> None:
        super().__init__(toolbox, [], **settings)
        self._shop = shop = pack(instance)
        self._was_asked_to_graft = bool(grafts)
        if grafts is None:
            has_room = shop.cells >= GRAFTING.least_cells and is_plain(shop)
            grafts = (
                GRAFTING.generations if has_room and overall_tightness(shop) < GRAFTING.most_tightness else 0
            )
        check_count("grafts", grafts, most=1000)
        self.grafts, self._noise = grafts, GRAFTING.noise * cost_scale(shop).large

    def generate(self) -> list[Any]:
        self.breeding = COST_BREEDING if self._is_for_cost else BREEDING
        is_first = self._improver is None  # Also after a resumption, since no checkpoint holds it.
        if is_first and self._was_asked_to_graft and not self._is_for_cost:
            warnings.warn("the option grafts is not used, since grafts go by the total cost", stacklevel=1)
        return super().generate()

    @property
    def _is_for_cost(self) -> bool:
        """A run may point the toolbox at another objective, whose search is too slow for long anneals."""
        return type(registered(self.toolbox, "improve")) is LocalSearch

    def _task(self) -> Task:
        _, growing = self.breeding.sweeps(self.generation, len(self.population[0]))
        if not self._is_for_cost or growing or not self.generation % (self.grafts + 1):
            return super()._task()
        child = self._parent(sel_mu_plus_lambda(self.population, len(self.population)))
        host, donor = (np.array(it, np.int32) for it in (child, random.choice(self.population)))
        overwrite(child, grafted(self._shop, host, donor, self._noise).tolist())
        settings = {"heat": random.uniform(*GRAFTING.heats), "sweeps": GRAFTING.sweeps}
        return Task(child, settings | {"seed": random.getrandbits(SEED_BITS)})


def grafted(shop: PackedShop, host: Int32s, donor: Int32s, noise: float) -> Int32s:
    """The donor's cell takes the place of the one that it leaves emptiest, whose other parts are UNPLACED."""
    rng = np.random.default_rng(random.getrandbits(SEED_BITS))
    (plans, donor_cells), (_, cells) = choices_of(shop, donor), choices_of(shop, host)
    saving = totals(donor_cells, _part_costs(shop, host) - _part_costs(shop, donor), shop.cells)
    in_use = np.unique(donor_cells)
    comes = donor_cells == in_use[np.argmax(saving[in_use] + noise * rng.random(len(in_use)))]
    in_use, left = np.unique(cells), np.bincount(cells[~comes], minlength=shop.cells)
    place = in_use[np.argmin(left[in_use] + rng.random(len(in_use)))]
    genes = host.copy()
    parts = genes[: shop.parts]
    parts[cells == place] = UNPLACED
    parts[comes] = encode_gene(plans - shop.first_plan[:-1], place, shop.cells)[comes]
    return genes


def _part_costs(shop: PackedShop, genes: Int32s) -> Floats:
    """Each part's premium, and its even share of the price of each machine that it uses in its cell."""
    (plans, _), (slot, user) = choices_of(shop, genes), slot_users(shop, genes)
    shares = shop.machines["price"][slot // shop.cells] / np.bincount(slot)[slot]
    return shop.plan_cost[plans] + totals(user, shares, shop.parts)
