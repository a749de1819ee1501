"""An instance packed into the arrays that kernels read."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.model.arrays import plan_arrays
from deap_cells.model.instance import Instance

Floats = NDArray[np.float64]
Int32s = NDArray[np.int32]
# Unsigned, so that numba does not test each index for a negative value.
Indices = NDArray[np.uint32]

UNPINNED = -1

# A simple machine has one copy per cell at most, none owned, and no limit that counts copies.
MACHINE = np.dtype(
    [("price", "f8"), ("per_cell", "f8"), ("owned", "f8"), ("max_total", "f8"), ("simple", "?")], align=True
)


class PackedShop(NamedTuple):
    """Indices count from 0, and loads are shares of one copy's capacity. Kernels never change a shop.

    A part's `size` is 1, unless it stands for several parts of a finer shop.
    """

    first_plan: Indices
    size: Floats
    pin: Int32s
    first_visit: Indices
    plan_cost: Floats
    plan_load: Floats
    visit_machine: Indices
    visit_share: Floats
    machines: NDArray[Any]
    most_parts: Floats
    least_parts: float
    most_copies: float

    @property
    def cells(self) -> int:
        return len(self.most_parts)

    @property
    def parts(self) -> int:
        return len(self.size)


def pack(instance: Instance) -> PackedShop:
    """Built once per instance."""
    cache = vars(instance)
    if "shop" not in cache:
        cache["shop"] = _pack(instance)
    return cache["shop"]


def _pack(instance: Instance) -> PackedShop:
    arrays = plan_arrays(instance)
    capacity = np.array([machine.capacity or np.inf for machine in instance.machines], float)
    share = arrays.visit_load / capacity[arrays.visit_machine]
    return PackedShop(
        first_plan=arrays.first_plan.astype(np.uint32),
        size=np.ones(len(instance.parts)),
        pin=np.array([UNPINNED if part.cell is None else part.cell - 1 for part in instance.parts], np.int32),
        first_visit=arrays.first_visit.astype(np.uint32),
        plan_cost=arrays.plan_cost,
        plan_load=np.bincount(arrays.visit_plan, arrays.visit_load, len(arrays.plan_cost)).astype(float),
        visit_machine=arrays.visit_machine.astype(np.uint32),
        visit_share=share,
        machines=_pack_machines(instance, np.bincount(arrays.visit_machine, share, len(capacity))),
        most_parts=np.array(instance.cell_limits, float),
        least_parts=float(instance.min_parts_per_cell),
        most_copies=float(instance.max_machines_per_cell or np.inf),
    )


def _pack_machines(instance: Instance, share_of_all_plans: NDArray[Any]) -> NDArray[Any]:
    machines = np.zeros(len(instance.machines), MACHINE)
    machines["price"] = [machine.cost for machine in instance.machines]
    machines["owned"] = [machine.owned for machine in instance.machines]
    machines["max_total"] = [
        np.inf if item.max_total is None else item.max_total for item in instance.machines
    ]
    allowed = np.array([machine.max_per_cell for machine in instance.machines], float)
    machines["max_total"][allowed == 0] = 0
    # Room for copies that no load could fill would only cost precision.
    machines["per_cell"] = np.maximum(1, np.minimum(allowed, np.ceil(share_of_all_plans)))
    if instance.max_machines_per_cell is None:
        unlimited = np.isinf(machines["max_total"])
        machines["simple"] = (machines["per_cell"] == 1) & (machines["owned"] == 0) & unlimited
    return machines


def cost_ceiling(shop: PackedShop) -> float:
    """A cost above that of every design, feasible or not, as the kernels price it."""
    dearest_plans = np.maximum.reduceat(shop.plan_cost, shop.first_plan[:-1].astype(np.intp)).sum()
    every_copy = shop.machines["price"] @ shop.machines["per_cell"] * shop.cells
    return float(np.ceil(1.001 * (dearest_plans + every_copy)) + 1)


def cell_classes(shop: PackedShop) -> NDArray[np.intp]:
    """A number per cell, equal for cells that can trade labels: the same limit, and no pinned part."""
    classes = np.unique(shop.most_parts, return_inverse=True)[1]
    pinned = np.unique(shop.pin[shop.pin != UNPINNED])
    classes[pinned] = shop.cells + pinned
    return classes


def choices_of(shop: PackedShop, genes: Int32s) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each part's plan, numbered through all parts, and its cell."""
    plans, cells = np.divmod(genes.astype(np.intp) - 1, shop.cells)
    return plans + shop.first_plan[:-1].astype(np.intp), cells


def spans(first: Indices, rows: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The entries of some rows of a sparse table, such as the visits of plans, and each row's length."""
    starts = first[rows].astype(np.intp)
    lengths = first[rows + 1] - starts
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum()), lengths


def offsets(lengths: NDArray[np.intp]) -> Indices:
    """Where each row of a sparse table starts, and where the last ends."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.uint32)


class CostScale(NamedTuple):
    """The money in a typical decision: a machine's price, and the greater of that and a dearer plan."""

    small: float
    large: float


def cost_scale(shop: PackedShop) -> CostScale:
    first = shop.first_plan.astype(np.intp)
    regrets = shop.plan_cost - np.repeat(np.minimum.reduceat(shop.plan_cost, first[:-1]), np.diff(first))
    prices = shop.machines["price"][shop.visit_machine]
    price, regret = (
        float(values[values > 0].mean()) if values.any() else 0.0 for values in (prices, regrets)
    )
    price = price or regret or 1.0
    return CostScale(price, max(price, regret))
