"""The local search for several objectives: each call improves along a direction of its own."""

import random
from collections.abc import Sequence

from deap_cells.kernels.annealing import directions
from deap_cells.kernels.annealing.annealer import Annealer, ShouldStop, never
from deap_cells.kernels.annealing.improving import improved
from deap_cells.kernels.evaluation import FIGURES
from deap_cells.kernels.packing import Int32s, PackedShop, choices_of, cost_scale
from deap_cells.kernels.rng import SEED_BITS
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.operators.evaluation import Evaluator, as_genes
from deap_cells.operators.individual import overwrite
from deap_cells.operators.memetic.local_search import LocalSearch
from deap_cells.operators.paper.variation import Genes

# Of two designs that are equal along the direction, this makes the cheaper one win.
_TIE_BREAK = 1e-3
# Over the number of parts, since the gaps in a front narrow as a shop grows.
_BLUR = 8.0


class DirectedSearch(LocalSearch):
    """Minimises a weighted sum of the objectives that are costs or counts of machines.

    The other built-in objectives become limits near the individual's own values. A user's objective
    cannot steer the search; selection alone looks after it.
    """

    def __init__(
        self, instance: Instance, objectives: Sequence[str | Objective], *, should_stop: ShouldStop = never
    ) -> None:
        super().__init__(instance, should_stop=should_stop)
        self._names = Evaluator(instance, objectives).builtin_names
        self._evaluator = Evaluator(instance)
        self._stakes = cost_scale(self._shop)

    def __call__(
        self,
        individual: Genes,
        *,
        heat: float | None = None,
        sweeps: int | None = None,
        seed: int | None = None,
        weights: Sequence[float] | None = None,
    ) -> tuple[Genes]:
        """`weights` price a unit of each objective, and are random by default. All 0 means the total cost."""
        seed = random.getrandbits(SEED_BITS) if seed is None else seed
        rng = random.Random(seed)
        genes = Annealer(self._shop, as_genes(individual, self._shop, least=0), seed).best_genes
        if weights is None:
            units = (self._stakes.small if name == "machines" else 1.0 for name in self._names)
            weights = [unit * rng.expovariate(1.0) for unit in units]
        shop = self._shop
        if any(weights):
            blur = rng.choice((0.0, min(1.0, _BLUR / shop.parts)))
            shop = directions.with_blurred_prices(
                self._limited(self._weighted(weights), genes, rng), blur, seed
            )
        melting = self._melting * cost_scale(shop).large / self._stakes.large
        heat = self.heat if heat is None else heat
        genes = improved(shop, genes, seed, melting, heat, sweeps or self.sweeps, self._should_stop)
        overwrite(individual, genes.tolist())
        return (individual,)

    def _weighted(self, weights: Sequence[float]) -> PackedShop:
        weight = dict(zip(self._names, weights, strict=True)).get
        processing = weight("processing_cost", 0.0) + weight("total_cost", 0.0)
        price = weight("machine_cost", 0.0) + weight("total_cost", 0.0)
        per_copy = weight("machines", 0.0)
        heaviest = max(processing, price, per_copy / self._stakes.small)
        if not heaviest:
            return self._shop
        processing, price = (max(item / heaviest, _TIE_BREAK) for item in (processing, price))
        return directions.reweighted(self._shop, processing, price, per_copy / heaviest)

    def _limited(self, shop: PackedShop, genes: Int32s, rng: random.Random) -> PackedShop:
        own = dict(zip(FIGURES, self._evaluator.figures(genes.tolist()), strict=True))
        if "largest_cell" in self._names:
            step = round(own["largest_cell"] * rng.uniform(-0.1, 0.1)) + rng.randint(-1, 1)
            shop = directions.with_size_limit(shop, own["largest_cell"] + step)
        if "peak_utilisation" in self._names and own["peak_utilisation"]:
            shop = directions.with_utilisation_limit(shop, own["peak_utilisation"] * rng.uniform(0.85, 1.1))
        mean_load = shop.plan_load[choices_of(shop, genes)[0]].sum() / shop.cells
        if "workload_imbalance" in self._names and mean_load:
            above_mean = own["workload_imbalance"] * rng.uniform(0.0, 0.6)
            shop = directions.with_workload_limit(shop, mean_load * (1 + above_mean))
        return shop
