"""How far all demand can rise before a design's first machine is overloaded."""

from typing import NamedTuple

import numpy as np

from deap_cells.model.arrays import Floats
from deap_cells.model.design import Design, MachineUse
from deap_cells.model.rounding import TOLERANCE, whole_units

_MOST_GROWTH = 1e6


class Headroom(NamedTuple):
    """Every volume may rise by the share `rise`. `cell` is None where the whole plant's copies fill first."""

    rise: float
    machine: str
    cell: int | None


def headroom(design: Design) -> Headroom | None:
    """With the same plans, cells and copies. None if no capacity would ever be reached."""
    instance = design.instance
    uses: dict[tuple[str, int | None], MachineUse] = {
        (use.machine, cell.number): use for cell in design.cells for use in cell.machines
    }
    uses |= {(use.machine, None): use for use in design.plant}
    pools = {key: use for key, use in uses.items() if use.utilisation}
    number = {key: index for index, key in enumerate(pools)}
    rows = [
        (number[step.machine, place], part.volume, step.time, step.setup, part.batch_size or np.inf)
        for part, plan, assignment in zip(instance.parts, design.plans, design.assignments, strict=True)
        for step in plan.operations
        for place in (assignment.cell, None)
        if (step.machine, place) in number
    ]
    if not rows:
        return None
    pool, volume, time, setup, batch_size = np.array(rows).T
    room = np.array([use.load / (use.utilisation or 1) for use in pools.values()]) * (1 + TOLERANCE)

    def shares(growth: float) -> Floats:
        batches = np.where(batch_size < np.inf, whole_units(growth * volume / batch_size), 1)
        return np.bincount(pool.astype(int), growth * volume * time + batches * setup) / room

    # Set-ups make loads grow in steps, so the limit is found by bisection.
    fits, fails = 1.0, _MOST_GROWTH
    if shares(fails).max() <= 1:
        return None
    while fails - fits > 1e-9 * fits:
        middle = (fits * fails) ** 0.5
        fits, fails = (middle, fails) if shares(middle).max() <= 1 else (fits, middle)
    return Headroom(round(fits - 1, 6), *list(pools)[int(shares(fails).round(12).argmax())])
