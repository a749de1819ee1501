"""A design under construction, with running totals that change as one part comes or goes.

Limits may be broken here, each at a weight of its own.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.compiling import inlined
from deap_cells.kernels.costs import is_overloaded, machine_cost, plant_excess, size_misfit, slot_copies
from deap_cells.kernels.numba_internals import WIDTH
from deap_cells.kernels.packing import Int32s, PackedShop, pack_gene
from deap_cells.kernels.rng import Rng
from deap_cells.model.arrays import Floats
from deap_cells.model.errors import InputError
from deap_cells.model.rounding import TOLERANCE

OUT = -1
MAX_SLOTS = 20_000_000
# Users beyond this many make no difference to a slot's shared price.
CROWD = 63

TOTALS = np.dtype([("cost", "f8"), ("broken", "i8"), ("best_cost", "f8")])


class SearchState(NamedTuple):
    """Slot tables are flat, at `machine * row + cell`. A row, like each cell array, fills whole lanes."""

    plan: Int32s
    cell: Int32s
    best_genes: Int32s
    totals: NDArray[Any]
    row: int
    # A cell's size weight grows by this share with each part too many, so that none swallows the shop.
    stiffness: float
    # By plan: whether it overloads a cell on its own.
    barred: NDArray[np.bool_]
    # By slot. `room` is the free share of all the copies that the cell may hold, and `entry_share` the
    # share of the price that its next user is charged.
    users: Int32s
    room: Floats
    copies: Floats
    entry_share: Floats
    overload_weight: Floats
    # By cell.
    size: Floats
    most_parts: Floats
    cell_copies: Floats
    size_weight: Floats
    copies_weight: Floats
    # By cell, for the part and plan being priced.
    size_cost: Floats
    insertion_cost: Floats
    added_copies: Floats
    # By machine type.
    plant_copies: Floats
    plant_weight: Floats
    # A slot's `entry_share`, by its number of users.
    shared_price: Floats
    rng: Rng


def row_length(shop: PackedShop) -> int:
    row = -(-shop.cells // WIDTH) * WIDTH
    if row * len(shop.machines) > MAX_SLOTS:
        raise InputError(
            f"{len(shop.machines):,} machine types in {shop.cells:,} cells are too many to search: "
            f"their product is limited to {MAX_SLOTS:,}"
        )
    return row


def empty_state(shop: PackedShop, rng: Rng) -> SearchState:
    row, machines = row_length(shop), len(shop.machines)
    room, copies, entry_share, overload_weight = _aligned_zeros(4, machines * row)
    size, most_parts, cell_copies, size_weight, copies_weight = _aligned_zeros(5, row)
    size_cost, insertion_cost, added_copies = _aligned_zeros(3, row)
    room.reshape(machines, row)[:] = shop.machines["per_cell"][:, None]
    most_parts[: shop.cells] = shop.most_parts
    entry_share[:] = 1.0
    shared_price = np.zeros(CROWD + 1)
    shared_price[0] = 1.0
    return SearchState(
        plan=np.full(shop.parts, OUT, np.int32),
        cell=np.zeros(shop.parts, np.int32),
        best_genes=np.zeros(shop.parts, np.int32),
        totals=np.array([(0.0, shop.cells if shop.least_parts else 0, np.inf)], TOTALS),
        row=row,
        stiffness=1 / (1 + 0.1 * shop.size.sum() / shop.cells),
        barred=_barred_plans(shop),
        users=np.zeros(machines * row, np.int32),
        room=room,
        copies=copies,
        entry_share=entry_share,
        overload_weight=overload_weight,
        size=size,
        most_parts=most_parts,
        cell_copies=cell_copies,
        size_weight=size_weight,
        copies_weight=copies_weight,
        size_cost=size_cost,
        insertion_cost=insertion_cost,
        added_copies=added_copies,
        plant_copies=np.zeros(machines),
        plant_weight=np.zeros(machines),
        shared_price=shared_price,
        rng=rng,
    )


def _barred_plans(shop: PackedShop) -> NDArray[np.bool_]:
    """A part with no possible plan keeps them all, so that it still has a place."""
    allowed = np.minimum(shop.machines["per_cell"], shop.machines["max_total"])[shop.visit_machine]
    too_heavy = np.flatnonzero((shop.visit_share > allowed + TOLERANCE) | (allowed == 0))
    barred = np.zeros(len(shop.plan_cost), bool)
    barred[np.searchsorted(shop.first_visit, too_heavy, side="right") - 1] = True
    first = shop.first_plan.astype(np.intp)
    hopeless = np.repeat(np.logical_and.reduceat(barred, first[:-1]), np.diff(first))
    return barred & ~hopeless


def _aligned_zeros(tables: int, length: int) -> Floats:
    """Tables that start on a cache line, so that no load of lanes straddles two."""
    block = np.zeros(tables * length + WIDTH)
    start = -block.ctypes.data % (8 * WIDTH) // 8
    return block[start : start + tables * length].reshape(tables, length)


@inlined
def _recount_copies(shop: PackedShop, state: SearchState, index: int, cell: int) -> None:
    """Bring a slot's copies in line with its load, for a machine that is not simple."""
    machine, slot, totals = shop.machines[index], index * state.row + cell, state.totals[0]
    copies = slot_copies(machine, machine["per_cell"] - state.room[slot]) if state.users[slot] else 0.0
    added = copies - state.copies[slot]
    in_plant, in_cell = state.plant_copies[index], state.cell_copies[cell]
    state.copies[slot] = copies
    state.plant_copies[index] = in_plant + added
    state.cell_copies[cell] = in_cell + added
    totals["cost"] += machine_cost(machine, in_plant + added) - machine_cost(machine, in_plant)
    totals["broken"] += int(plant_excess(machine, in_plant + added) > 0) - int(
        plant_excess(machine, in_plant) > 0
    )
    totals["broken"] += int(in_cell + added > shop.most_copies) - int(in_cell > shop.most_copies)


@inlined
def shift(shop: PackedShop, state: SearchState, part: int, step: int) -> None:
    """Add a part to its cell (`step` 1), or take it out (-1). It keeps its plan and cell either way."""
    plan, cell = np.uint32(state.plan[part]), np.uint32(state.cell[part])
    cost, broken = step * shop.plan_cost[plan], 0
    for visit in range(shop.first_visit[plan], shop.first_visit[plan + 1]):
        machine = shop.visit_machine[visit]
        slot = np.uint64(machine * state.row + cell)
        users, room = state.users[slot], state.room[slot]
        room_left = room - step * shop.visit_share[visit]
        state.users[slot], state.room[slot] = users + step, room_left
        state.entry_share[slot] = state.shared_price[np.uint64(min(users + step, CROWD))]
        broken += int(is_overloaded(room_left)) - int(is_overloaded(room))
        if shop.machines[machine]["simple"]:
            cost += shop.machines[machine]["price"] * (int(users + step > 0) - int(users > 0))
        else:
            _recount_copies(shop, state, machine, cell)
    size = state.size[cell]
    state.size[cell] = size + step * shop.size[part]
    broken += int(size_misfit(shop, state.size[cell], cell) > 0) - int(size_misfit(shop, size, cell) > 0)
    state.totals[0]["cost"] += cost
    state.totals[0]["broken"] += broken


@inlined
def remember_if_best(shop: PackedShop, state: SearchState) -> None:
    """Keep the genes of the cheapest feasible design so far, and until there is one, the latest."""
    totals = state.totals[0]
    if totals["broken"] == 0 and totals["cost"] < totals["best_cost"]:
        totals["best_cost"] = totals["cost"]
    elif totals["best_cost"] < np.inf:
        return
    for part in range(len(state.plan)):
        own_plan = state.plan[part] - np.int64(shop.first_plan[part])
        state.best_genes[part] = pack_gene(own_plan, state.cell[part], len(shop.most_parts))
