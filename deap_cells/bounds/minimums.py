"""What every feasible design of a shop must hold. The bound, the diagnosis and the programme build on it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.model.arrays import (
    Floats,
    Ints,
    distinct_pairs,
    machine_field,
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

    The last three count copies of each machine type: to carry its load, to reach every cell that its
    users must spread over, and to serve the pinned parts.
    """

    machines: MachineArrays
    visit_copies: Floats
    fits: NDArray[np.bool_]
    viable: NDArray[np.bool_]
    of_parts: Needs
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
    fits = _fitting_plans(instance, copies, machines.per_cell)
    viable = fits | ~np.logical_or.reduceat(fits, plans.first_plan[:-1])[plans.plan_part]
    of_parts = _needs_of_parts(instance, viable)
    pinned = _needs_of_pinned_cells(instance, of_parts)
    pinned_copies = np.ceil(machines.shares(pinned.machine, pinned.load)).clip(min=1)
    return Minimums(
        machines,
        copies,
        fits,
        viable,
        of_parts,
        pinned,
        pinned_copies,
        for_load=np.ceil(totals(of_parts.machine, machines.shares(of_parts.machine, of_parts.load), types)),
        for_users=_cells_for_users(instance, machines, of_parts),
        for_pins=totals(pinned.machine, pinned_copies, types),
    )


def _machine_arrays(instance: Instance) -> MachineArrays:
    fields = ("cost", "capacity", "owned", "max_total", "max_per_cell")
    price, capacity, owned, max_total, per_cell = (machine_field(instance, name) for name in fields)
    per_cell = np.minimum(per_cell, max_total).clip(max=instance.max_machines_per_cell or np.inf)
    return MachineArrays(price, capacity, owned, max_total, per_cell)


def _fitting_plans(instance: Instance, copies: Floats, per_cell: Floats) -> NDArray[np.bool_]:
    plans = plan_arrays(instance)
    visit_plan, count = plans.visit_plan, len(plans.plan_cost)
    overloads = totals(visit_plan, copies > per_cell[plans.visit_machine], count)
    return (overloads == 0) & (
        totals(visit_plan, copies, count) <= (instance.max_machines_per_cell or np.inf)
    )


def _needs_of_parts(instance: Instance, viable: NDArray[np.bool_]) -> Needs:
    plans = plan_arrays(instance)
    plan_part, visit_plan = plans.plan_part, plans.visit_plan
    kept = viable[visit_plan]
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
