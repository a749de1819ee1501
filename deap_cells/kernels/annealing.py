"""One design under sweeps: placing, cooling, quenching and repairing."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deap_cells.kernels.chance import stream
from deap_cells.kernels.layout import CROWD, OUT, empty_layout
from deap_cells.kernels.quotes import gumbel_noise
from deap_cells.kernels.shop import Floats, Ints, Shop
from deap_cells.kernels.sweeps import Pressure, apply_fees, put_genes, sweep

ShouldStop = Callable[[], bool]

T = dict(soft=1.0, soft1=0.2, up=0.09, down=0.02, lo=2.5, slo=0.05, clo=0.3, qup=0.15, churn=0.62, span=7.0, a=1.0)

# Quotes per call of the kernel: some 10 ms, so that a stop is noticed in time.
_SLICE = 32_000_000
_NOISE = gumbel_noise()


def never() -> bool:
    return False


class Stakes(NamedTuple):
    """The money in a typical decision: the price of a machine, and that or a dearer plan if it is more."""

    small: float
    large: float


def stakes_of(shop: Shop) -> Stakes:
    first = shop.first_plan.astype(np.intp)
    regrets = shop.plan_cost - np.repeat(np.minimum.reduceat(shop.plan_cost, first[:-1]), np.diff(first))
    prices = shop.machines["price"][shop.visit_machine]
    price, regret = (float(values[values > 0].mean()) if values.any() else 0.0 for values in (prices, regrets))
    price = price or regret or 1.0
    return Stakes(price, max(price, regret))


class Annealer:
    """Starts from `genes`, where 0 leaves a part out. Sweeps are skipped once `should_stop` is true."""

    def __init__(self, shop: Shop, genes: Ints, seed: int, should_stop: ShouldStop = never) -> None:
        self.shop, self.should_stop, self.stakes = shop, should_stop, stakes_of(shop)
        self.layout = layout = empty_layout(shop, stream(seed))
        self._parts = np.arange(shop.parts, dtype=np.uint32)
        limits_copies = shop.most_copies < np.inf or np.isfinite(shop.machines["max_total"]).any()
        self._pressure = pressure = Pressure(
            rise=1 + T["up"],
            fall=1 - T["down"],
            least_overload_weight=T["lo"] * self.stakes.large * bool(shop.visit_share.any()),
            least_size_weight=T["slo"] * self.stakes.large,
            least_copies_weight=T["clo"] * self.stakes.large * bool(limits_copies),
        )
        self._rising_pressure = pressure._replace(rise=1 + T["qup"], fall=1.0)
        layout.overload_weight[:] = pressure.least_overload_weight
        layout.size_weight[:] = pressure.least_size_weight
        layout.copies_weight[:] = layout.plant_weight[:] = pressure.least_copies_weight
        put_genes(shop, layout, genes)
        if len(out := self._parts[layout.plan == OUT]):
            np.random.RandomState(seed % 2**32).shuffle(out)
            sweep(shop, layout, out, _NOISE, np.array([1e-3 * self.stakes.small]), pressure)

    @property
    def best_genes(self) -> Ints:
        """The cheapest feasible design seen, or else the latest."""
        return self.layout.best_genes

    @property
    def best_cost(self) -> float:
        """Infinite until a design is feasible."""
        return float(self.layout.totals[0]["best_cost"])

    def cool(self, melting: float, heat: float, sweeps: int) -> None:
        """Cool from `heat`, which is 1 at the melting temperature and 0 where a design is frozen."""
        cold = min(melting, self.stakes.small * 1e9) / T["span"]
        stages = np.array_split(np.geomspace(cold * (melting / cold) ** heat, cold, sweeps), min(sweeps, 4))
        for number, temperatures in enumerate(stages):
            stage_heat = heat * (1 - (number + 0.5) / len(stages))
            self.soften(T["soft1"] + (T["soft"] - T["soft1"]) * stage_heat)
            self.hold(temperatures)
        self.soften(0.0)
        self._sweep(cold * 0.8 ** np.arange(min(20, 2 + sweeps // 4)), self._rising_pressure)
        self.repair()

    def hold(self, temperatures: Floats) -> None:
        self._sweep(temperatures, self._pressure)

    def repair(self) -> None:
        """Raise the weights of broken limits until none is broken, or give up."""
        for _ in range(40):
            if not self.layout.totals[0]["broken"]:
                return
            self._sweep(np.full(5, 0.003 * self.stakes.small), self._rising_pressure)

    def soften(self, softness: float) -> None:
        """Charge a share `softness` of each price to a slot's later users, not all to its first.

        A price is really saved only when the last user leaves. Spreading it draws parts out of
        lightly used machines one at a time.
        """
        users = np.arange(CROWD + 1)
        self.layout.fee[:] = softness * T["a"] / ((users + T["a"]) * (users + 1 + T["a"]))
        self.layout.fee[0] += 1 - softness
        apply_fees(self.layout)

    def _sweep(self, temperatures: Floats, pressure: Pressure) -> None:
        quotes = (len(self.shop.visit_machine) + self.shop.parts) * self.layout.row
        per_slice = max(1, _SLICE // quotes)
        for first in range(0, len(temperatures), per_slice):
            if self.should_stop():
                return
            sweep(self.shop, self.layout, self._parts, _NOISE, temperatures[first : first + per_slice], pressure)


def construct(shop: Shop, seed: int, should_stop: ShouldStop = never) -> Ints:
    """Insert the parts greedily in random order, then repair."""
    annealer = Annealer(shop, np.zeros(shop.parts, np.int32), seed, should_stop)
    annealer.repair()
    return annealer.best_genes


def completed(shop: Shop, genes: Ints, seed: int) -> Ints:
    """The genes with each 0 replaced by that part's cheapest place."""
    return Annealer(shop, genes, seed).best_genes


def melting_temperature(shop: Shop, should_stop: ShouldStop = never) -> float:
    """Where cells begin to form: cool until fewer than a set share of the free parts move in a sweep."""
    annealer = Annealer(shop, np.zeros(shop.parts, np.int32), 0, should_stop)
    annealer.soften(T["soft"])
    could_move = np.count_nonzero(shop.pin < 0) * (1 - 1 / shop.cells)
    sweeps = min(30, 2 + 2000 // shop.parts)
    degree = len(shop.visit_machine) / len(shop.plan_cost)
    lowest = 0.12 * annealer.stakes.small
    temperature = annealer.stakes.large * max(1.0, degree / 8)
    while temperature > lowest and could_move and not should_stop():
        annealer.hold(np.full(sweeps, temperature))
        moved = 0
        for _ in range(sweeps):
            before = annealer.layout.cell.copy()
            annealer.hold(np.full(1, temperature))
            moved += np.count_nonzero(before != annealer.layout.cell)
        churn = moved / (sweeps * could_move)
        if churn < T["churn"]:
            break
        temperature /= 1.4 if churn > 0.9 else 1.12
    return temperature
