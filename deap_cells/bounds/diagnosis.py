"""Simple proofs that a shop has no feasible design, in the shop's words, each with what would mend it."""

import itertools
from collections.abc import Iterator

import numpy as np

from deap_cells.bounds.minimums import minimums
from deap_cells.model.arrays import pinned_cells, plan_arrays, totals
from deap_cells.model.features import COPIES, LIMITS, PLAN_COSTS, supports
from deap_cells.model.instance import Instance
from deap_cells.model.records import Machine, Part, Plan
from deap_cells.model.wording import amount, counted

MAX_CAUSES = 10
_PLANS_NAMED = 3
_NO_CAUSES: tuple[str, ...] = ()


@supports(PLAN_COSTS | LIMITS | COPIES, otherwise=_NO_CAUSES)
def diagnose(instance: Instance) -> tuple[str, ...]:
    """Up to ten causes, each of which proves `instance` infeasible. Finding none proves nothing."""
    plain = _first(_cell_sizes(instance), _pinned_sizes(instance), _single_parts(instance))
    # The totals would repeat those faults in other words.
    return plain or _first(_pinned_machines(instance), _machine_totals(instance), _floor_space(instance))


def _first(*causes: Iterator[str]) -> tuple[str, ...]:
    return tuple(itertools.islice(itertools.chain(*causes), MAX_CAUSES))


def _copies(count: float) -> str:
    return counted(int(count), "copy", "copies")


def _cell_sizes(instance: Instance) -> Iterator[str]:
    parts, cells, least = len(instance.parts), instance.cells, instance.min_parts_per_cell
    room, smallest = sum(instance.cell_limits), min(instance.cell_limits)
    if room < parts:
        yield (
            f"The shop has {counted(parts, 'part')}, and room for {room:,} in {counted(cells, 'cell')}: "
            f"allow {counted(-(-parts // cells), 'part')} per cell{', or add cells' if room else ''}"
        )
    if least * cells > parts:
        yield (
            f"It takes {counted(least * cells, 'part')} to give {counted(cells, 'cell')} the minimum of "
            f"{least:,}, and the shop has {parts:,}: lower the minimum to {parts // cells:,}"
        )
    elif smallest < least:
        yield (
            f"Cell {instance.cell_limits.index(smallest) + 1} may hold {counted(smallest, 'part')}, and "
            f"every cell must hold {least:,}: raise its limit, or lower the minimum"
        )


def _pinned_sizes(instance: Instance) -> Iterator[str]:
    pins, least = pinned_cells(instance), instance.min_parts_per_cell
    pinned = np.bincount(pins[pins >= 0], minlength=instance.cells)
    for cell in np.flatnonzero(pinned > instance.cell_limits):
        count, limit = pinned[cell], instance.cell_limits[cell]
        yield (
            f"Cell {cell + 1} has {counted(count, 'pinned part')}, and may hold {limit:,}: "
            f"unpin {count - limit:,}, or allow {count:,}"
        )
    if least * instance.cells <= len(pins):
        lacking, free = (least - pinned).clip(min=0).sum(), (pins < 0).sum()
        if lacking > free:
            yield (
                f"The pins leave {counted(free, 'part')} free, and it takes {lacking:,} to bring every cell "
                f"to the minimum of {least:,}: unpin {lacking - free:,} from the fullest cells"
            )


def _single_parts(instance: Instance) -> Iterator[str]:
    least = minimums(instance)
    can_be_made = np.logical_or.reduceat(least.fits, plan_arrays(instance).first_plan[:-1])
    for index in np.flatnonzero(~can_be_made):
        part, own = instance.parts[index], least.of_parts.user == index
        needs = zip(least.of_parts.machine[own], least.of_parts.load[own], strict=True)
        overloads = (_overload(instance, instance.machines[at], load, " in every plan") for at, load in needs)
        shared = next(filter(None, overloads), None)
        yield f"Part {part.id} needs {shared}" if shared else _each_plan(instance, part)


def _each_plan(instance: Instance, part: Part) -> str:
    named = [f"Plan {plan.id} needs {_misfit(instance, part, plan)}" for plan in part.plans[:_PLANS_NAMED]]
    return ". ".join([f"Part {part.id} has no plan that fits in a cell", *named])


def _misfit(instance: Instance, part: Part, plan: Plan) -> str:
    loads = [(instance.machine_by_id[name], load) for name, load in instance.needs(part, plan).loads.items()]
    overloads = (_overload(instance, machine, load) for machine, load in loads)
    copies = sum(machine.copies_for(load) for machine, load in loads)
    return next(filter(None, overloads), None) or _too_many_machines(instance, copies)


def _too_many_machines(instance: Instance, copies: int) -> str:
    return (
        f"{copies:,} machines, and a cell may hold {instance.max_machines_per_cell:,}: "
        f"allow {copies:,} machines per cell"
    )


def _overload(instance: Instance, machine: Machine, load: float, when: str = "") -> str | None:
    """What follows "needs" if one cell cannot carry `load` on `machine`."""
    copies = machine.copies_for(load)
    limits = {
        "per cell": machine.max_per_cell,
        "in the plant": machine.max_total,
        "machines per cell": instance.max_machines_per_cell,
    }
    broken = {where: most for where, most in limits.items() if most is not None and most < copies}
    if not broken:
        return None
    allowed, remedy = min(broken.values()), " and ".join(f"{copies:,} {where}" for where in broken)
    if not allowed:
        return f"machine {machine.id}{when}, and no copy is allowed: allow {remedy}"
    offer = "one copy offers" if allowed == 1 else f"{allowed:,} copies offer"
    needed, offered = _told_apart(load, allowed * (machine.capacity or 0))
    return f"{needed} on machine {machine.id}{when}, and {offer} {offered}: allow {remedy}"


def _told_apart(first: float, second: float) -> tuple[str, str]:
    """Two amounts, with more digits if the usual rounding would make them look equal."""
    if amount(first) == amount(second):
        return f"{first:,.12g}", f"{second:,.12g}"
    return amount(first), amount(second)


def _pinned_machines(instance: Instance) -> Iterator[str]:
    least = minimums(instance)
    cells, machines, loads = least.of_pinned_cells
    for at in np.flatnonzero(least.pinned_copies > least.machines.per_cell[machines]):
        overload = _overload(instance, instance.machines[machines[at]], loads[at])
        yield f"The parts pinned to cell {cells[at] + 1} need {overload}, or unpin some"
    copies = totals(cells, least.pinned_copies, instance.cells)
    for cell in np.flatnonzero(copies > (instance.max_machines_per_cell or np.inf)):
        excess = _too_many_machines(instance, int(copies[cell]))
        yield f"The parts pinned to cell {cell + 1} need {excess}, or unpin some"


def _usable_cells(instance: Instance) -> int:
    return min(len(instance.parts), sum(limit > 0 for limit in instance.cell_limits))


def _machine_totals(instance: Instance) -> Iterator[str]:
    least, cells = minimums(instance), _usable_cells(instance)
    needed, machines = least.copies, least.machines
    over_plant = needed > machines.max_total
    over_cells = (least.for_load > cells * machines.per_cell) | (least.for_users > cells)
    for index in np.flatnonzero(over_plant | over_cells).tolist():
        machine, copies = instance.machines[index], int(needed[index])
        if over_plant[index]:
            yield (
                f"Machine {machine.id} {_reason_for_copies(instance, index)}, which takes {_copies(copies)}, "
                f"and the plant may hold {machine.max_total:,}: allow {copies:,} in the plant"
            )
        else:
            yield _beyond_cells(instance, index, cells)


def _reason_for_copies(instance: Instance, index: int) -> str:
    least = minimums(instance)
    copies, own = least.copies[index], least.of_parts.machine == index
    if least.for_load[index] == copies:
        load, capacity = _told_apart(least.of_parts.load[own].sum(), least.machines.capacity[index])
        return f"has a load of at least {load} at {capacity} a copy"
    if least.for_pins[index] == copies:
        cells = counted((least.of_pinned_cells.machine == index).sum(), "cell")
        return f"is needed by parts pinned to {cells}"
    return f"is needed by {counted(own.sum(), 'part')} that must spread over {counted(int(copies), 'cell')}"


def _beyond_cells(instance: Instance, index: int, cells: int) -> str:
    least, name = minimums(instance), instance.machines[index].id
    per_cell, capacity = int(least.machines.per_cell[index]), least.machines.capacity[index]
    if least.for_load[index] <= cells * per_cell:
        return (
            f"Machine {name} has {int(least.for_users[index]):,} parts that each take over half of the "
            f"{amount(per_cell * capacity)} that a cell offers, and {counted(cells, 'cell')} for them: "
            f"allow {per_cell + 1:,} per cell, or add cells"
        )
    total = least.of_parts.load[least.of_parts.machine == index].sum()
    load, offered = _told_apart(total, cells * per_cell * capacity)
    return (
        f"Machine {name} has a load of at least {load}, and {counted(cells, 'cell')} with "
        f"{_copies(per_cell)} each can carry {offered}: "
        f"allow {-(-int(least.for_load[index]) // cells):,} per cell, or add cells"
    )


def _floor_space(instance: Instance) -> Iterator[str]:
    most, cells = instance.max_machines_per_cell, _usable_cells(instance)
    copies = int(minimums(instance).copies.sum())
    if most is not None and copies > most * cells:
        yield (
            f"The shop needs at least {copies:,} machines, and has room for {most * cells:,} in "
            f"{counted(cells, 'cell')}: allow {-(-copies // cells):,} machines per cell, or add cells"
        )
