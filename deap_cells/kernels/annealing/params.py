"""The annealer's tuning constants. Temperatures are shares of the melting one, and penalty weights of
the large cost scale, so that one set suits shops of any size and currency."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from deap_cells.kernels.packing import PackedShop
from deap_cells.model.arrays import Floats

# A schedule reaches stakes this many times smaller than the typical one without being stretched.
MINOR_STAKES = 3.0
# A plan that costs more than this many typical stakes is priced out of use. A machine type may fill once it
# carries that share of all that the cells could hold.
_MOST_STAKES, _FILLING = 15.0, 0.5


class CostScale(NamedTuple):
    """The money in a typical decision: a machine's price, and the greater of that and a plan's premium.

    With moves, `small` is a visit's stake, and minor decisions may be far smaller: by the factor `depth`.
    """

    small: float
    large: float
    depth: float = 1.0


def cost_scale(shop: PackedShop) -> CostScale:
    premiums, prices = _premiums(shop), shop.machines["price"][shop.visit_machine]
    if shop.moves is None:
        price = _typical(prices)
        premium = _typical(_usable(shop, premiums, price))
        return CostScale(price or premium or 1.0, max(price, premium) or 1.0)
    # A visit risks a move or a copy, whichever is less. Under a limit, there may be no copy to be had.
    machines, moves = shop.machines[shop.visit_machine], shop.moves.visit_cost
    is_limited = (moves < np.inf) & ((machines["max_total"] < np.inf) | (shop.most_copies < np.inf))
    stakes = np.where(is_limited, moves, np.minimum(moves, prices))
    premium = _typical(_usable(shop, premiums * ~shop.moves.bought, _typical(stakes)))
    stake = _typical(stakes) or premium or _typical(premiums) or 1.0
    minor = np.where(machines["max_total"] > machines["owned"], np.minimum(stakes, prices), stakes)
    depth = MINOR_STAKES * np.quantile(minor[minor > 0], 0.25) / stake if minor.any() else 1.0
    return CostScale(stake, max(stake, premium), float(np.clip(depth, 1e-6, 1)))


def typical_steps(shop: PackedShop) -> dict[str, float]:
    """How much one decision changes each objective that the annealer can weigh. 0 if none does."""
    moves = shop.moves
    return {
        "processing_cost": _typical(_premiums(shop)),
        "machine_cost": _typical(shop.machines["price"][shop.visit_machine]),
        "move_cost": _typical(moves.visit_cost[moves.visit_cost < np.inf]) if moves else 0.0,
        "machines": 1.0,
        "moves": _typical(moves.visit_moves) if moves else 0.0,
    }


def _premiums(shop: PackedShop) -> Floats:
    first = shop.first_plan.astype(np.intp)
    return shop.plan_cost - np.repeat(np.minimum.reduceat(shop.plan_cost, first[:-1]), np.diff(first))


def _usable(shop: PackedShop, premiums: Floats, stake: float) -> Floats:
    """Those that a good design might pay: to save a few `stake`s, or to relieve a machine that fills."""
    least = np.minimum.reduceat(
        np.where(premiums > 0, premiums, np.inf), shop.first_plan[:-1].astype(np.intp)
    )
    is_cheapest = (premiums == 0).repeat(np.diff(shop.first_visit))
    loads = np.bincount(shop.visit_machine, shop.visit_share * is_cheapest, len(shop.machines))
    room = np.minimum(shop.machines["per_cell"] * shop.cells, shop.machines["max_total"])
    if (least < np.inf).any() and (not stake or (loads > _FILLING * room).any()):
        stake = max(stake, np.quantile(least[least < np.inf], 0.25))
    return premiums[premiums <= _MOST_STAKES * stake]


def _typical(costs: Floats) -> float:
    """The mean of those above 0. One that dwarfs the others must not set the scale for all."""
    costs = np.sort(costs[costs > 0])
    if not len(costs):
        return 0.0
    return float(np.minimum(costs, 100 * costs[(len(costs) - 1) // 2]).sum() / len(costs))


@dataclass(frozen=True)
class Schedule:
    """How one anneal cools, and how it weighs broken limits."""

    hottest: float
    coldest: float
    # The share of each price that is spread over a slot's users, at either end. It falls in `stages`.
    hot_sharing: float
    cold_sharing: float
    # After each sweep, a broken limit's weight is multiplied by `rise`, and a kept one's by `fall`.
    rise: float
    fall: float
    # The least weights of a copy's overload, of a part too many, and of a copy too many.
    overload_weight: float
    size_weight: float
    copies_weight: float = 0.3
    # Likewise of a broken rule, and of twice the work allowed. A heavier rule sets the cells too soon.
    rule_weight: float = 0.25
    work_weight: float = 5.0
    # Greedy insertion would otherwise pour every part into the first cell to own its machines.
    filling_size_weight: float = 5.0
    stages: int = 4
    # The quench ends an anneal at true prices, cooling by a factor each sweep while weights only rise.
    quench_sweeps: int = 20
    quench_cooling: float = 0.8
    quench_rise: float = 1.15
    # The repair moves only the parts that break a limit.
    repair_rounds: int = 10
    repair_sweeps: int = 50
    repair_rise: float = 1.3
    # Just warm enough to break ties at random, as a share of the small cost scale.
    frozen: float = 0.002

    def sharing(self, heat: Any) -> Any:
        return self.cold_sharing + (self.hot_sharing - self.cold_sharing) * heat


# Heat forms good cells.
FORMING = Schedule(1.0, 0.14, 1.0, 0.2, rise=1.09, fall=0.98, overload_weight=2.5, size_weight=0.05)
# A part that moves pays only for the visits left behind, so cells form hotter and set sooner.
FORMING_WITH_MOVES = replace(FORMING, hottest=1.5, coldest=0.35, cold_sharing=0.0)
# Where volumes differ widely, a few parts decide the machines, and many small ones fill up what they leave.
FORMING_SKEWED = replace(
    FORMING_WITH_MOVES, hottest=4.0, hot_sharing=0.55, rise=1.18, fall=0.972, overload_weight=3.6
)
_SKEWED_DEPTH = 0.5
# For parts among machines that stay where they are.
REFILLING = Schedule(1.2, 0.05, 0.0, 0.0, rise=1.09, fall=0.95, overload_weight=0.5, size_weight=0.0)


def is_skewed(scale: CostScale) -> bool:
    return scale.depth < _SKEWED_DEPTH


def schedule_for(shop: PackedShop, scale: CostScale) -> Schedule:
    return FORMING if not shop.moves else FORMING_SKEWED if is_skewed(scale) else FORMING_WITH_MOVES


# For a plain shop. More than the whole price is spread at first, and less than none at last.
PLAIN_FORMING = Schedule(
    0.63, 0.145, 1.4, -0.24, rise=1.09, fall=0.965, overload_weight=1.15, size_weight=0.14, stages=32
)


@dataclass(frozen=True)
class PlainParams:
    """What the anneal of a plain shop adds to its schedule.

    A pair is for loose capacities, and for tight ones. A machine type's tightness runs from 0 to 1 with the
    mean share of a copy that a visit takes. The shop's is the mean of its visits', weighted by price.
    """

    half_tight_share: float = 0.172
    tightness_power: float = 1.6
    # A slot with n users is priced at n / (n + softness) of a copy. A tight one has room for few.
    softness: tuple[float, float] = (1.28, 0.38)
    # While warm, a plan also pays for the capacity that it takes, as a share of its price, and more of its
    # premium.
    hot_rent: float = 0.27
    rent: tuple[float, float] = (-0.07, 0.17)
    hot_premium: tuple[float, float] = (-0.76, 0.56)
    # The least weight of an overload goes with this power of the price, and is so many times greater when
    # cold.
    price_power: float = 0.4
    cold_weight: tuple[float, float] = (1.4, 12.0)
    # The heat is this power of the share of the sweeps that are left.
    lingering: tuple[float, float] = (0.45, 0.77)
    # A smaller shop is solved in far less time than this anneal takes to compile.
    least_parts: int = 20
    # Beyond these, the tables would take too much memory.
    most_slots: int = 4_000_000
    most_visits: int = 2_000_000


@dataclass(frozen=True)
class MeltingParams:
    """The trial that finds the melting temperature. Churn is the parts that change cell in a sweep, as a
    share of those that would at random."""

    melted_churn: float = 0.62
    boiling_churn: float = 0.9
    # The temperature is divided by these, above and below the boiling churn.
    coarse_step: float = 1.4
    fine_step: float = 1.12
    # As a share of the small cost scale.
    lowest: float = 0.12


@dataclass(frozen=True)
class MultilevelParams:
    """When parts are merged into clusters, and how the design is refined afterwards."""

    least_parts_per_cell: int = 80
    # A machine with more users says little about any two of them, and would take long to rate.
    most_users: int = 50
    # The coarsest shop's clusters per cell. Drawing them gives children different basins to fall into.
    fewest_clusters: int = 20
    most_clusters: int = 120
    # As a multiple of the mean cluster.
    largest_cluster: float = 2.5
    refining_heat: float = 0.6
    refining_share: float = 0.2
    # An improvement is split into passes of this many sweeps, each through a new clustering.
    cycle_sweeps: int = 400


PLAIN, MELTING, MULTILEVEL = PlainParams(), MeltingParams(), MultilevelParams()


def portable(values: Any) -> Floats:
    """Cut to six digits. The last bits of a power differ between processors, and a design must not."""
    mantissas, exponents = np.frexp(values)
    return np.ldexp(mantissas.round(6), exponents)
