"""What every feasible design of a shop must hold. The bound, the diagnosis and the programme build on it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.model.arrays import (
    Floats,
    Ints,
    distinct_pairs,
    machine_field,
    move_arrays,
    pinned_cells,
    plan_arrays,
    totals,
)
from deap_cells.model.instance import Instance, per_instance
from deap_cells.model.rounding import TOLERANCE, copies_for_share


class MachineArrays(NamedTuple):
    """The machine types, with infinity for no limit. `per_cell` is the tightest limit on one cell."""

    price: Floats
    capacity: Floats
    owned: Floats
    max_total: Floats
    per_cell: Floats

    def shares(self, machine: Ints, load: Floats) -> Floats:
        """Loads in copies, a shade low, so that no cell's shares add up to more than its copies."""
        return load / self.capacity[machine] * (1 - 2 * TOLERANCE)


class Needs(NamedTuple):
    """Each machine that a part, or a cell, cannot do without, and the least load on it."""

    user: Ints
    machine: Ints
    load: Floats


class Minimums(NamedTuple):
    """A plan `fits` if a cell could hold it alone. `viable` adds the plans of parts where none does.

    `of_parts` are needed somewhere in the plant, and `in_own_cell` in the part's cell, as it may not move.
    The last three count copies of each machine type: to carry its load, to reach every cell that its
    users must spread over, and to serve the pinned parts.
    """

    machines: MachineArrays
    visit_copies: Floats
    fits: NDArray[np.bool_]
    viable: NDArray[np.bool_]
    of_parts: Needs
    in_own_cell: Needs
    of_pinned_cells: Needs
    pinned_copies: Floats
    for_load: Floats
    for_users: Floats
    for_pins: Floats

    @property
    def copies(self) -> Floats:
        """The least copies of each machine type in the whole plant."""
        return np.maximum.reduce([self.for_load, self.for_users, self.for_pins])


@per_instance
def minimums(instance: Instance) -> Minimums:
    plans, machines, types = plan_arrays(instance), _machine_arrays(instance), len(instance.machines)
    copies = copies_for_share(plans.visit_load / machines.capacity[plans.visit_machine])
    is_bound = move_arrays(instance).cost == np.inf
    fits = _fitting_plans(instance, copies, is_bound, machines)
    viable = fits | ~np.logical_or.reduceat(fits, plans.first_plan[:-1])[plans.plan_part]
    of_parts = _needs_of_parts(instance, viable, viable[plans.visit_plan])
    in_own_cell = (
        of_parts if is_bound.all() else _needs_of_parts(instance, viable, viable[plans.visit_plan] & is_bound)
    )
    pinned = _needs_of_pinned_cells(instance, in_own_cell)
    for_load = np.ceil(totals(of_parts.machine, machines.shares(of_parts.machine, of_parts.load), types))
    pinned_copies = np.ceil(machines.shares(pinned.machine, pinned.load)).clip(min=1)
    return Minimums(
        machines,
        copies,
        fits,
        viable,
        of_parts,
        in_own_cell,
        pinned,
        pinned_copies,
        for_load=np.maximum(for_load, np.bincount(of_parts.machine, minlength=types) > 0),
        for_users=_cells_for_users(instance, machines, in_own_cell),
        for_pins=totals(pinned.machine, pinned_copies, types),
    )


def _machine_arrays(instance: Instance) -> MachineArrays:
    fields = ("cost", "capacity", "owned", "max_total", "max_per_cell")
    price, capacity, owned, max_total, per_cell = (machine_field(instance, name) for name in fields)
    per_cell = np.minimum(per_cell, max_total).clip(max=instance.max_machines_per_cell or np.inf)
    return MachineArrays(price, capacity, owned, max_total, per_cell)


def _fitting_plans(
    instance: Instance, copies: Floats, is_bound: NDArray[np.bool_], machines: MachineArrays
) -> NDArray[np.bool_]:
    plans = plan_arrays(instance)
    visit_plan, count = plans.visit_plan, len(plans.plan_cost)
    allowed = np.where(
        is_bound, machines.per_cell[plans.visit_machine], machines.max_total[plans.visit_machine]
    )
    in_cell = totals(visit_plan, copies * is_bound, count)
    return (totals(visit_plan, copies > allowed, count) == 0) & (
        in_cell <= (instance.max_machines_per_cell or np.inf)
    )


def _needs_of_parts(instance: Instance, viable: NDArray[np.bool_], kept: NDArray[np.bool_]) -> Needs:
    """The machines that all of a part's viable plans have among the `kept` visits."""
    plans = plan_arrays(instance)
    plan_part, visit_plan = plans.plan_part, plans.visit_plan
    part, machine, pair = distinct_pairs(plan_part[visit_plan[kept]], plans.visit_machine[kept])
    load = np.full(len(part), np.inf)
    np.minimum.at(load, pair, plans.visit_load[kept])
    in_every_plan = np.bincount(pair) == np.bincount(plan_part[viable])[part]
    return Needs(part[in_every_plan], machine[in_every_plan], load[in_every_plan])


def _needs_of_pinned_cells(instance: Instance, needs: Needs) -> Needs:
    pins = pinned_cells(instance)[needs.user]
    cell, machine, pair = distinct_pairs(pins[pins >= 0], needs.machine[pins >= 0])
    return Needs(cell, machine, totals(pair, needs.load[pins >= 0], len(cell)))


def _cells_for_users(instance: Instance, machines: MachineArrays, needs: Needs) -> Floats:
    types = len(instance.machines)
    users = np.bincount(needs.machine, minlength=types)
    room = np.cumsum([0, *sorted(instance.cell_limits, reverse=True)])
    to_hold = np.searchsorted(room, users)
    # No two parts that each take over half of a cell's allowance can share a cell.
    is_heavy = 2 * machines.shares(needs.machine, needs.load) > machines.per_cell[needs.machine]
    cells = np.maximum(to_hold, totals(needs.machine, is_heavy, types))
    if instance.min_parts_per_cell:  # A cell does without the machine only if other parts can fill it.
        without = (len(instance.parts) - users) // instance.min_parts_per_cell
        cells = np.maximum(cells, np.minimum(instance.cells - without, users))
    return cells
