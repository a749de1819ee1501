"""The local search for several objectives: each call improves along a direction of its own."""

import random
from collections.abc import Sequence
from typing import Any

from deap_cells.kernels.annealing import directions
from deap_cells.kernels.annealing.annealer import completed
from deap_cells.kernels.annealing.improving import improved
from deap_cells.kernels.annealing.params import cost_scale, typical_steps
from deap_cells.kernels.annealing.plain.tables import PlainShop
from deap_cells.kernels.evaluation import FIGURES
from deap_cells.kernels.packing import Int32s, PackedShop, choices_of
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.operators.evaluation import Evaluator
from deap_cells.operators.memetic.local_search import LocalSearch
from deap_cells.operators.memetic.params import DIRECTIONS

_COSTS = ("processing_cost", "machine_cost", "move_cost")


class DirectedSearch(LocalSearch):
    """Minimises a weighted sum of the objectives that are costs, or counts of machines or moves.

    The other built-in objectives become limits near the individual's own values. A user's objective
    cannot steer the search; selection alone looks after it.
    """

    def __init__(self, instance: Instance, objectives: Sequence[str | Objective], **settings: Any) -> None:
        super().__init__(instance, **settings)
        self._evaluator = Evaluator(instance, objectives)
        self._names, self._scale = self._evaluator.builtin_names, cost_scale(self._shop)
        self._steps = typical_steps(self._shop)

    def _improved(
        self, genes: Int32s, heat: float, sweeps: int, seed: int, weights: Sequence[float] | None = None
    ) -> Int32s:
        """`weights` price a unit of each objective, and are random by default. All 0 means the total cost."""
        rng, shop = random.Random(seed), self._shop
        genes = completed(shop, genes, seed)
        if weights is None:
            steps = (self._steps.get(name or "") or self._scale.large for name in self._names)
            weights = [rng.expovariate(1.0) / step for step in steps]
        if any(weights):
            blur = rng.choice((0.0, min(1.0, DIRECTIONS.blur / shop.parts)))
            shop = directions.with_blurred_prices(
                self._limited(self._weighted(weights), genes, rng), blur, seed
            )
        return self._annealed(shop, genes, heat, sweeps, seed)

    def _annealed(
        self,
        shop: PackedShop,
        genes: Int32s,
        heat: float,
        sweeps: int,
        seed: int,
        plain: PlainShop | None = None,
    ) -> Int32s:
        melting = self._melting() * cost_scale(shop).large / self._scale.large
        return improved(shop, genes, seed, melting, heat, sweeps, self._should_stop, plain)

    def _weighted(self, weights: Sequence[float]) -> PackedShop:
        """The weightiest term's steps keep the shop's own scale, and no cost counts for nothing."""
        given, steps = dict(zip(self._names, weights, strict=True)), self._steps
        weight = {
            name: given.get(name, 0.0) + given.get("total_cost", 0.0) * (name in _COSTS) for name in steps
        }
        if not (heaviest := max(weight[name] * steps[name] for name in steps)):
            return self._shop
        weight = {name: weight[name] * self._scale.large / heaviest for name in steps}
        for name in filter(steps.get, _COSTS):
            weight[name] = max(weight[name], DIRECTIONS.tie_break * self._scale.large / steps[name])
        shop = directions.reweighted(
            self._shop, weight["processing_cost"], weight["machine_cost"], weight["machines"]
        )
        return directions.with_move_weights(shop, weight["move_cost"], weight["moves"])

    def _limited(self, shop: PackedShop, genes: Int32s, rng: random.Random) -> PackedShop:
        own = dict(zip(FIGURES, self._evaluator.figures(genes.tolist()), strict=True))
        if "largest_cell" in self._names:
            step = round(own["largest_cell"] * rng.uniform(*DIRECTIONS.size_change)) + rng.randint(-1, 1)
            shop = directions.with_size_limit(shop, own["largest_cell"] + step)
        if "peak_utilisation" in self._names and own["peak_utilisation"]:
            shop = directions.with_utilisation_limit(
                shop, own["peak_utilisation"] * rng.uniform(*DIRECTIONS.utilisation)
            )
        mean_load = shop.plan_load[choices_of(shop, genes)[0]].sum() / shop.cells
        if "workload_imbalance" in self._names and mean_load:
            above_mean = own["workload_imbalance"] * rng.uniform(*DIRECTIONS.imbalance)
            shop = directions.with_workload_limit(shop, mean_load * (1 + above_mean))
        return shop
