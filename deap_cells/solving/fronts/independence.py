"""How large cells must be before no part need leave one."""

import math

import msgspec

from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.solving.solve import solve

_GROWTH, _GENERATIONS = 1.05, 2


def room_for_independence(instance: Instance) -> int | None:
    """The least limit on a cell's machines, from the instance's up, at which a short search needs no move."""
    parts = [msgspec.structs.replace(part, move_cost=None) for part in instance.parts]
    independent = instance.replace(parts=parts, move_cost=None, max_machines_per_cell=None)
    design = _short_search(independent)
    if design is None:
        return None
    enough = max(sum(use.copies for use in cell.machines) for cell in design.cells)
    limit = instance.max_machines_per_cell or 1
    while limit < enough and not _short_search(independent.replace(max_machines_per_cell=limit)):
        limit = min(enough, math.ceil(limit * _GROWTH))
    return limit


def _short_search(instance: Instance) -> Design | None:
    return solve(instance, generations=_GENERATIONS, seed=0).design
