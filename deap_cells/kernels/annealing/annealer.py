"""One design under sweeps: placing, cooling, quenching and repairing."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deap_cells.kernels.annealing.insertion import gumbel_noise
from deap_cells.kernels.annealing.state import CROWD, OUT, empty_state
from deap_cells.kernels.annealing.sweeps import PenaltyParams, apply_fees, put_genes, sweep
from deap_cells.kernels.packing import Floats, Int32s, PackedShop, cost_scale
from deap_cells.kernels.rng import stream

ShouldStop = Callable[[], bool]


class Schedule(NamedTuple):
    """How to anneal. Temperatures are shares of the melting one, and weights of the larger stake."""

    hottest: float
    coldest: float
    hot_softness: float
    cold_softness: float
    rise: float
    fall: float
    overload_weight: float
    size_weight: float


# Heat forms good cells. Cold, with weights that swing quickly, finds tight packings.
STEADY = Schedule(1.0, 0.14, 1.0, 0.2, rise=1.09, fall=0.98, overload_weight=2.5, size_weight=0.05)
BRISK = Schedule(0.35, 0.08, 0.4, 0.3, rise=1.5, fall=0.955, overload_weight=1.6, size_weight=0.035)

_COPIES_WEIGHT = 0.3
# Greedy placement would otherwise pour every part into the first cell to own its machines.
_FILLING_SIZE_WEIGHT = 5.0
_SOFTNESS_STAGES = 4
_QUENCH_SWEEPS, _QUENCH_COOLING, _QUENCH_RISE = 20, 0.8, 1.15
_REPAIR_ROUNDS, _REPAIR_SWEEPS, _REPAIR_RISE = 10, 50, 1.3
# Quotes per call of the kernel: some 10 ms, so that a stop is noticed in time.
_SLICE = 16_000_000
_NOISE = gumbel_noise()


def never() -> bool:
    return False


class Annealer:
    """Starts from `genes`, where a part with 0 is placed greedily. Once `should_stop`, it skips sweeps."""

    def __init__(
        self,
        shop: PackedShop,
        genes: Int32s,
        seed: int,
        should_stop: ShouldStop = never,
        schedule: Schedule = STEADY,
    ) -> None:
        self.shop, self.should_stop, self.schedule, self.stakes = (
            shop,
            should_stop,
            schedule,
            cost_scale(shop),
        )
        self.state = state = empty_state(shop, stream(seed))
        self._parts = np.arange(shop.parts, dtype=np.uint32)
        limits_copies = shop.most_copies < np.inf or np.isfinite(shop.machines["max_total"]).any()
        self._pressure = pressure = PenaltyParams(
            rise=schedule.rise,
            fall=schedule.fall,
            least_overload_weight=schedule.overload_weight * self.stakes.large * bool(shop.visit_share.any()),
            least_size_weight=schedule.size_weight * self.stakes.large,
            least_copies_weight=_COPIES_WEIGHT * self.stakes.large * bool(limits_copies),
        )
        self._rising_pressure = pressure._replace(rise=_QUENCH_RISE, fall=1.0)
        state.overload_weight[:] = pressure.least_overload_weight
        state.copies_weight[:] = state.plant_weight[:] = pressure.least_copies_weight
        put_genes(shop, state, genes)
        if len(out := self._parts[state.plan == OUT]):
            np.random.default_rng(seed).shuffle(out)
            state.size_weight[:] = _FILLING_SIZE_WEIGHT * self.stakes.large
            sweep(shop, state, out, _NOISE, self._frozen(1), pressure)
        state.size_weight[:] = pressure.least_size_weight

    @property
    def best_genes(self) -> Int32s:
        """The cheapest feasible design seen, or else the latest."""
        return self.state.best_genes

    @property
    def best_cost(self) -> float:
        """Infinite until a design is feasible."""
        return float(self.state.totals[0]["best_cost"])

    def cool(self, melting: float, heat: float, sweeps: int) -> None:
        """Cool from `heat`, 1 at the schedule's hottest and 0 at its coldest. Then quench and repair."""
        schedule = self.schedule
        coldest, span = melting * schedule.coldest, schedule.hottest / schedule.coldest
        for heats in np.array_split(np.linspace(heat, 0, sweeps), min(sweeps, _SOFTNESS_STAGES)):
            self.soften(
                schedule.cold_softness + (schedule.hot_softness - schedule.cold_softness) * heats.mean()
            )
            self.hold(coldest * span**heats)
        self.soften(0.0)
        quench = np.arange(min(_QUENCH_SWEEPS, 2 + sweeps // 4))
        self._sweep(coldest * _QUENCH_COOLING**quench, self._rising_pressure)
        self.repair()

    def hold(self, temperatures: Floats) -> None:
        self._sweep(temperatures, self._pressure)

    def repair(self) -> None:
        """Raise the weights of broken limits until none is broken, or give up."""
        focused = self._rising_pressure._replace(rise=_REPAIR_RISE, focused=True)
        for _ in range(_REPAIR_ROUNDS):
            if not self.state.totals[0]["broken"]:
                return
            self._sweep(self._frozen(_REPAIR_SWEEPS), focused)
            # The other parts settle, and can fill a cell that is too small.
            self._sweep(self._frozen(2), self._rising_pressure)

    def soften(self, softness: float) -> None:
        """Spread a share `softness` of each price over a slot's users, rather than charge its first.

        A price is really saved only when the last user leaves. Spreading it draws parts out of
        lightly used machines one at a time.
        """
        users = np.arange(CROWD + 1)
        self.state.fee[:] = softness / ((users + 1) * (users + 2))
        self.state.fee[0] += 1 - softness
        apply_fees(self.state)

    def _frozen(self, sweeps: int) -> Floats:
        """Just warm enough to break ties at random."""
        return np.full(sweeps, 0.002 * self.stakes.small)

    def _sweep(self, temperatures: Floats, pressure: PenaltyParams) -> None:
        quotes = (len(self.shop.visit_machine) + self.shop.parts) * self.state.row
        # The last bits of a power differ between processors, and the design must not.
        mantissas, exponents = np.frexp(temperatures)
        temperatures = np.ldexp(mantissas.round(6), exponents)
        per_slice = max(1, _SLICE // quotes)
        for first in range(0, len(temperatures), per_slice):
            if self.should_stop() or (pressure.focused and not self.state.totals[0]["broken"]):
                return
            sweep(
                self.shop, self.state, self._parts, _NOISE, temperatures[first : first + per_slice], pressure
            )


def construct(shop: PackedShop, seed: int, should_stop: ShouldStop = never) -> Int32s:
    """Insert the parts greedily in random order, then repair."""
    annealer = Annealer(shop, np.zeros(shop.parts, np.int32), seed, should_stop)
    annealer.state.size_weight[:] = _FILLING_SIZE_WEIGHT * annealer.stakes.large
    annealer.repair()
    return annealer.best_genes


def completed(shop: PackedShop, genes: Int32s, seed: int) -> Int32s:
    """The genes with each 0 replaced by that part's cheapest place."""
    return Annealer(shop, genes, seed).best_genes
