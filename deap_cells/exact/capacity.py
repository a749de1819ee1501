"""Rows for a machine that a solution overloads by less than the solver can see."""

import numpy as np
from numpy.typing import NDArray

from deap_cells.exact.programme import Programme, copies_in_cells, plans_and_cells
from deap_cells.exact.rows import ABSENT, Family, Term, family
from deap_cells.model.arrays import Floats, Ints, machine_field, plan_arrays
from deap_cells.model.design import Design
from deap_cells.model.rounding import TOLERANCE

# Three digits of this base hold a load to well within the tolerance, and HiGHS sees each of them whole.
_BASE, _DIGITS = 2.0**14, 3
# A capacity is cut into up to this many slices. With more, a slice would be lost in the solver's grid.
_MOST_SLICES = 120


def short_slots(programme: Programme, values: Floats, design: Design) -> Ints:
    """Each (machine, cell) where a solution got by with fewer copies than its design needs."""
    return np.argwhere(
        copies_in_cells(design) > np.round(values[programme.copies]) * (programme.copies != ABSENT)
    )


def tightened(programme: Programme, values: Floats, design: Design) -> Programme:
    """The programme with rows that rule out the short slots of a solution, and all like them."""
    plan, cell_of_part = plans_and_cells(design)
    needed = copies_in_cells(design)
    for machine, cell in short_slots(programme, values, design):
        users, shares = _users(programme, machine)
        present = np.isin(users, plan[cell_of_part == cell])
        programme = programme.extended(_together(programme, machine, users[present], needed[machine, cell]))
        too_few = needed[machine, cell] - 1
        if too_few and (rounded := _rounded_shares(shares / too_few, present)):
            programme = _with_rounded_rows(programme, machine, users, too_few, *rounded)
        if not any(one.name == "digit" and one.keys["m"][0] == machine for one in programme.families):
            programme = _with_digit_rows(programme, machine, users, shares)
    return programme


def _users(programme: Programme, machine: int) -> tuple[Ints, Floats]:
    """The plans that load a machine, and their shares of one copy."""
    plans = plan_arrays(programme.instance)
    own = (plans.visit_machine == machine) & (plans.visit_load > 0)
    return plans.visit_plan[own], plans.visit_load[own] / machine_field(programme.instance, "capacity")[
        machine
    ]


def _within(
    programme: Programme,
    name: str,
    machine: int,
    users: Ints,
    weights: Floats,
    per_copy: float,
    *more: Term,
    upper: float = 0,
) -> Family:
    """In each cell, the weights of its plans come to at most `per_copy` for each copy."""
    cells = np.arange(programme.instance.cells)
    terms: list[Term] = [
        (cells, programme.choice[users], weights[:, None]),
        (cells, programme.copies[machine], -per_copy),
        *more,
    ]
    return family(name, {"m": machine, "c": cells}, terms, upper=upper)


def _together(programme: Programme, machine: int, users: Ints, copies: float) -> Family:
    """Just these plans take that many copies, in any cell that has them all."""
    return _within(
        programme, "together", machine, users, np.full(len(users), copies), 1, upper=copies * (len(users) - 1)
    )


def _rounded_shares(shares: Floats, present: NDArray[np.bool_]) -> tuple[Floats, int] | None:
    """Weights, and the weight of a share of 1, by which the `present` shares plainly pass 1.

    These are Fekete and Schepers' dual feasible functions: what fits still fits, and no share more
    than doubles.
    """
    # A share that leaves no room for the lightest present one counts as 1, and any lighter one as nothing.
    lightest = shares[present].min()
    fills = shares > 1 - lightest + 2 * TOLERANCE
    if 1 / _MOST_SLICES < lightest <= 0.5 and fills[present].any() and present.sum() > 1:
        return np.where(fills, 1, np.where(shares < lightest, 0, shares * (1 - 2 * TOLERANCE))), 1
    # Of n slices, a share that is not a whole number of them counts as its whole slices out of n - 1.
    for slices in range(2, _MOST_SLICES):
        scaled = shares * slices
        beyond = scaled - np.round(scaled)
        is_whole = (beyond > -1e-13) & (beyond <= 2 * TOLERANCE * slices)
        weights = np.where(is_whole, np.round(scaled) * (slices - 1), np.floor(scaled) * slices)
        if weights[present].sum() > slices * (slices - 1):
            return weights, slices * (slices - 1)
    return None


def _with_rounded_rows(
    programme: Programme, machine: int, users: Ints, copies: float, weights: Floats, room: int
) -> Programme:
    """A cell's weights come to at most `room`, unless a flag says that it has more than `copies`."""
    cells, held = np.arange(programme.instance.cells), programme.copies[machine]
    flags = len(programme.upper) + cells
    lifted = cells, flags, -np.ceil(2 * room * programme.upper[held].max() / copies)
    # With one copy the room can go with it, which tightens the relaxation.
    per_copy, constant = (room, 0) if copies == 1 else (0, room)
    return programme.extended(
        _within(programme, "rounded", machine, users, weights, per_copy, lifted, upper=constant),
        family("more", {"m": machine, "c": cells}, [(cells, flags, copies + 1), (cells, held, -1)], upper=0),
        columns=len(cells),
    )


def _with_digit_rows(programme: Programme, machine: int, users: Ints, shares: Floats) -> Programme:
    """The capacity as long addition: a row for each digit of the loads, with a column for each carry."""
    cells = np.arange(programme.instance.cells)
    carries = len(programme.upper) + np.arange((_DIGITS - 1) * len(cells)).reshape(-1, len(cells))
    rows, rest = [], shares
    for place in range(_DIGITS):
        digits, rest = np.divmod(rest * _BASE, 1)
        is_last = place == _DIGITS - 1
        carried: list[Term] = [] if is_last else [(cells, carries[place], 1)]
        carried += [(cells, carries[place - 1], -_BASE)] if place else []
        slack = np.ceil(TOLERANCE * _BASE**_DIGITS) + 1 if is_last else 0
        rows.append(
            _within(programme, "digit", machine, users, digits, 0 if place else _BASE, *carried, upper=slack)
        )
    return programme.extended(*rows, columns=carries.size, upper=len(users) + 1)
