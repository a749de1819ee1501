"""Rows added to the programme between one run of the solver and the next."""

import numpy as np

from deap_cells.bounds.minimums import minimums
from deap_cells.exact.programme import Programme, plans_and_cells
from deap_cells.exact.rows import ABSENT, Family, Term, family
from deap_cells.model.arrays import Floats, move_arrays
from deap_cells.model.design import Design


def ceiling(cost: Floats, most: float) -> Family:
    """The row `cost @ x <= most`."""
    return family("ceiling", {}, [(0, np.arange(len(cost)), cost)], upper=most)


def without_design(programme: Programme, design: Design) -> Programme:
    """The programme less one design's plans and cells, under every numbering of the cells.

    A flag rises where one of the design's groups of plans is whole in a cell, with no other group's first
    plan beside it. Only the design itself raises a flag for every group.
    """
    plan, cell = plans_and_cells(design)
    is_bought = move_arrays(programme.instance).bought[plan]
    bought, plan, cell = programme.choice[plan[is_bought], 0], plan[~is_bought], cell[~is_bought]
    _, first_part, group = np.unique(cell, return_index=True, return_inverse=True)
    groups, cells = np.arange(len(first_part)), np.arange(programme.instance.cells)
    row, flags = groups[:, None] * len(cells) + cells, len(programme.upper) + groups
    own, other = np.nonzero(groups[:, None] != groups)
    terms: list[Term] = [
        (row[group], programme.choice[plan], 1),
        (row[own], programme.choice[plan[first_part[other]]], -1),
        (row, flags[:, None], -1),
    ]
    return programme.extended(
        family("whole", {"g": groups[:, None], "c": cells}, terms, upper=np.bincount(group)[:, None] - 1),
        family("differs", {}, [(0, flags, 1), (0, bought, 1)], upper=len(groups) + len(bought) - 1),
        columns=len(groups),
    )


def buying_less(programme: Programme, design: Design) -> Programme:
    """The programme less the designs that buy every copy that this one pays for."""
    machines = minimums(programme.instance).machines
    held = np.array([design.copies.get(one.id, 0) for one in design.instance.machines])
    bought = np.flatnonzero((held > machines.owned) & (machines.price > 0))
    row, copies = np.arange(len(bought)), np.column_stack([programme.copies, programme.shared_area])[bought]
    most, flags = (programme.upper[copies] * (copies != ABSENT)).sum(axis=1), len(programme.upper) + row
    terms: list[Term] = [(row[:, None], copies, 1), (row, flags, most - held[bought] + 1)]
    return programme.extended(
        family("fewer", {"m": bought}, terms, upper=most),
        family("some_fewer", {}, [(0, flags, 1)], lower=1),
        columns=len(bought),
    )
