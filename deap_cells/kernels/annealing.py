"""Anneal a design: sweeps at falling temperatures, then a quench that ends on a feasible design."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deap_cells.kernels.chance import stream
from deap_cells.kernels.layout import CROWD, Layout, empty_layout
from deap_cells.kernels.quotes import gumbel_noise
from deap_cells.kernels.shop import Floats, Indices, Ints, Shop
from deap_cells.kernels.sweeps import Pressure, apply_fees, put_genes, sweep

ShouldStop = Callable[[], bool]

T = dict(hot=0.18, cold=0.025, soft=0.95, soft1=0.35, up=0.09, down=0.02, lo=2.5, slo=0.05, clo=0.3, qup=0.2)

# Quotes per call of the kernel: some 10 ms, so that a stop is noticed in time.
_SLICE = 4_000_000
_NOISE = gumbel_noise()


def never() -> bool:
    return False


class Scale(NamedTuple):
    """The sizes of a shop's large and small decisions, in money."""

    coarse: float
    fine: float


def scale_of(shop: Shop) -> Scale:
    """One is the mean price of a machine visited, and the other the mean cost of a dearer plan."""
    first = shop.first_plan.astype(np.intp)
    regret = shop.plan_cost - np.repeat(np.minimum.reduceat(shop.plan_cost, first[:-1]), np.diff(first))
    prices = shop.machines["price"][shop.visit_machine]
    price, regret = (float(values[values > 0].mean()) if values.any() else 0.0 for values in (prices, regret))
    price = price or regret or 1.0
    return Scale(coarse=max(price, regret), fine=price)


class Annealer:
    """One design on its way down. Each step looks at `should_stop`, and does nothing once it is true."""

    def __init__(
        self, shop: Shop, genes: Ints, seed: int, should_stop: ShouldStop = never, scale=None
    ) -> None:
        self.shop, self.should_stop = shop, should_stop
        self.scale = scale or scale_of(shop)
        self.layout: Layout = empty_layout(shop, stream(seed))
        self.order: Indices = np.random.default_rng(seed).permutation(shop.parts).astype(np.uint32)
        counts_copies = shop.most_copies < math.inf or np.isfinite(shop.machines["max_total"]).any()
        self.pressure = Pressure(
            rise=1 + T["up"],
            fall=1 - T["down"],
            least_overload_weight=T["lo"] * self.scale.coarse * bool(shop.visit_share.any()),
            least_size_weight=T["slo"] * self.scale.coarse,
            least_copies_weight=T["clo"] * self.scale.coarse * bool(counts_copies),
        )
        self.layout.overload_weight[:] = self.pressure.least_overload_weight
        self.layout.size_weight[:] = self.pressure.least_size_weight
        self.layout.copies_weight[:] = self.layout.plant_weight[:] = self.pressure.least_copies_weight
        put_genes(shop, self.layout, genes)

    @property
    def best_genes(self) -> Ints:
        return self.layout.best_genes

    @property
    def best_cost(self) -> float:
        return float(self.layout.totals[0]["best_cost"])

    def fill(self, temperature: float = 1e-3) -> None:
        """Place the parts that are out."""
        out = self.order[self.layout.plan[self.order] < 0]
        if len(out):
            sweep(
                self.shop, self.layout, out, _NOISE, np.array([temperature * self.scale.fine]), self.pressure
            )

    def cool(self, heat: float, sweeps: int) -> None:
        cold = T["cold"] * self.scale.fine
        hot = cold * (T["hot"] * self.scale.coarse / cold) ** heat
        stages = np.array_split(np.geomspace(hot, cold, sweeps), min(sweeps, 4))
        for number, temperatures in enumerate(stages):
            self._soften(T["soft1"] + (T["soft"] - T["soft1"]) * heat * (1 - (number + 0.5) / len(stages)))
            self._sweep(temperatures, self.pressure)
        self._soften(0.0)

    def quench(self) -> None:
        cold = T["cold"] * self.scale.fine
        pressure = self.pressure._replace(rise=1 + T["qup"], fall=1.0)
        self._sweep(cold * 0.8 ** np.arange(20), pressure)
        self.repair()

    def repair(self, rounds: int = 40) -> None:
        pressure = self.pressure._replace(rise=1 + T["qup"], fall=1.0)
        for _ in range(rounds):
            if not self.layout.totals[0]["broken"] or self.should_stop():
                break
            self._sweep(np.full(5, T["cold"] * self.scale.fine * 0.1), pressure)

    def _soften(self, softness: float) -> None:
        users = np.arange(CROWD + 1)
        self.layout.fee[:] = softness / ((users + 1) * (users + 2))
        self.layout.fee[0] += 1 - softness
        apply_fees(self.layout)

    def _sweep(self, temperatures: Floats, pressure: Pressure) -> None:
        per_slice = max(1, _SLICE * 8 // ((len(self.shop.visit_machine) + self.shop.parts) * self.layout.row))
        for first in range(0, len(temperatures), per_slice):
            if self.should_stop():
                return
            sweep(
                self.shop, self.layout, self.order, _NOISE, temperatures[first : first + per_slice], pressure
            )


def construct(shop: Shop, seed: int, should_stop: ShouldStop = never) -> Ints:
    """Insert the parts greedily in random order, then move them until no limit is broken, or give up."""
    annealer = Annealer(shop, np.zeros(shop.parts, np.int32), seed, should_stop)
    annealer.fill()
    annealer.repair()
    return annealer.best_genes


def completed(shop: Shop, genes: Ints, seed: int) -> Ints:
    """The genes with each 0 replaced by that part's cheapest place."""
    annealer = Annealer(shop, genes, seed)
    annealer.fill()
    return annealer.best_genes
