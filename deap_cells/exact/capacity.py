"""Rows for a machine that a solution overloads by less than the solver can see."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.exact.programme import Programme, copies_in_cells, plans_and_cells
from deap_cells.exact.rows import Family, Term, family
from deap_cells.model.arrays import Floats, Ints, machine_field, plan_arrays
from deap_cells.model.design import Design
from deap_cells.model.rounding import TOLERANCE

# Three digits of this base hold a load to well within the tolerance, and HiGHS sees each of them whole.
_BASE, _DIGITS = 2.0**14, 3
# A capacity is cut into up to this many slices. With more, a slice would be lost in the solver's grid.
_MOST_SLICES = 120


class _Pools(NamedTuple):
    """One machine type's sets of copies that share a load: one for each cell, or one for the whole plant.

    `visits` has a row of columns for each visit that loads it. `pool` says which pool a column of those
    loads.
    """

    name: str
    machine: int
    plans: Ints
    shares: Floats
    visits: Ints
    pool: Ints
    copies: Ints

    @property
    def numbers(self) -> Ints:
        return np.arange(len(self.copies))

    def within(
        self, name: str, weights: NDArray[Any], per_copy: float, *more: Term, upper: float = 0
    ) -> Family:
        """In each pool, the weights of its visits come to at most `per_copy` for each copy."""
        terms: list[Term] = [
            (self.pool, self.visits, weights[:, None]),
            (self.numbers[:, None], self.copies, -per_copy),
        ]
        return family(
            f"{self.name}_{name}", {"m": self.machine, "c": self.numbers}, [*terms, *more], upper=upper
        )


def shortages(programme: Programme, values: Floats, design: Design) -> list[tuple[int, int | None, int]]:
    """Each (machine, cell, copies) that a solution's design needs and lacks. The cell None is the plant."""
    index, held = design.instance.machine_index, np.append(np.round(values), 0)  # The last is ABSENT.
    needed, in_plant = (
        copies_in_cells(design),
        held[programme.copies].sum(axis=1) + held[programme.shared_area],
    )
    in_cells = [
        (machine, cell, needed[machine, cell])
        for machine, cell in np.argwhere(needed > held[programme.copies])
    ]
    return in_cells or [
        (index[name], None, count) for name, count in design.copies.items() if count > in_plant[index[name]]
    ]


def tightened(programme: Programme, values: Floats, design: Design) -> Programme:
    """The programme with rows that rule out the shortages of a solution, and all like them."""
    plan, cell_of_part = plans_and_cells(design)
    for machine, cell, needed in shortages(programme, values, design):
        pools = _pools(programme, machine, cell is None)
        present = np.isin(pools.plans, plan if cell is None else plan[cell_of_part == cell])
        # Just these visits take that many copies, in any pool that has them all.
        programme = programme.extended(
            pools.within("together", needed * present, 1, upper=needed * (present.sum() - 1))
        )
        if needed > 1 and (rounded := _rounded_shares(pools.shares / (needed - 1), present)):
            programme = _with_rounded_rows(programme, pools, needed - 1, *rounded)
        if not any(
            one.name == f"{pools.name}_digit" and machine in one.keys["m"] for one in programme.families
        ):
            programme = _with_digit_rows(programme, pools)
    return programme


def _pools(programme: Programme, machine: int, whole_plant: bool) -> _Pools:
    plans, cells = plan_arrays(programme.instance), np.arange(programme.instance.cells)
    own = (plans.visit_machine == machine) & (plans.visit_load > 0)
    shares = plans.visit_load[own] / machine_field(programme.instance, "capacity")[machine]
    users, copies = plans.visit_plan[own], programme.copies[machine]
    if whole_plant:
        copies = np.append(copies, programme.shared_area[machine])
        return _Pools("plant", machine, users, shares, programme.choice[users], 0 * cells, copies[None])
    return _Pools("cell", machine, users, shares, programme.in_cell[own], cells, copies[:, None])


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
    programme: Programme, pools: _Pools, copies: float, weights: Floats, room: int
) -> Programme:
    """A pool's weights come to at most `room`, unless a flag says that it has more than `copies`."""
    numbers, flags = pools.numbers, len(programme.upper) + pools.numbers
    most = np.append(programme.upper, 0)[pools.copies].sum(axis=1).max()
    lifted = numbers, flags, -np.ceil(2 * room * most / copies)
    # With one copy the room can go with it, which tightens the relaxation.
    per_copy, constant = (room, 0) if copies == 1 else (0, room)
    return programme.extended(
        pools.within("rounded", weights, per_copy, lifted, upper=constant),
        pools.within("more", 0 * weights, 1, (numbers, flags, copies + 1)),
        columns=len(flags),
    )


def _with_digit_rows(programme: Programme, pools: _Pools) -> Programme:
    """The capacity as long addition: a row for each digit of the loads, with a column for each carry."""
    numbers, rows, rest = pools.numbers, [], pools.shares
    carries = len(programme.upper) + np.arange((_DIGITS - 1) * len(numbers)).reshape(-1, len(numbers))
    for place in range(_DIGITS):
        digits, rest = np.divmod(rest * _BASE, 1)
        is_last = place == _DIGITS - 1
        carried: list[Term] = [] if is_last else [(numbers, carries[place], 1)]
        carried += [(numbers, carries[place - 1], -_BASE)] if place else []
        slack = np.ceil(TOLERANCE * _BASE**_DIGITS) + 1 if is_last else 0
        rows.append(pools.within("digit", digits, 0 if place else _BASE, *carried, upper=slack))
    return programme.extended(*rows, columns=carries.size, upper=len(pools.shares) + 1)
