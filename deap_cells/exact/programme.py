"""The integer programme (section 3 of the paper) with every optional field, as arrays for any solver."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deap_cells.bounds.minimums import minimums
from deap_cells.exact.rows import ABSENT, Family, Rows, Term, family, stacked
from deap_cells.model.arrays import Floats, Ints, distinct_pairs, pinned_cells, plan_arrays, totals
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError
from deap_cells.model.features import COPIES, LIMITS, PLAN_COSTS, check_supported
from deap_cells.model.genes import decode_gene, encode_gene
from deap_cells.model.instance import Instance
from deap_cells.model.labels import cell_classes
from deap_cells.model.rounding import copies_for_share
from deap_cells.model.wording import quoted

MAX_COEFFICIENTS = 8_000_000
# Past this, one copy more or less is within a solver's tolerances.
MAX_COPIES_PER_CELL = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Programme:
    """Minimise `cost @ x` over whole numbers `0 <= x <= upper`, subject to `rows`.

    `terms` splits the cost as `Design.costs` does, less what no design avoids: a plan costs its premium.

    `choice[plan, cell]` is the column of "this plan is made in this cell", with plans numbered through
    all parts. `copies[machine, cell]` counts copies. `purchases[machine]` counts those beyond the owned
    ones, for a type that has some. Each is ABSENT where no design needs it.
    """

    instance: Instance
    terms: Mapping[str, Floats]
    upper: Floats
    choice: Ints
    copies: Ints
    purchases: Ints
    families: tuple[Family, ...] = ()

    @cached_property
    def cost(self) -> Floats:
        plans, cost = plan_arrays(self.instance), np.sum(list(self.terms.values()), axis=0)
        plan, cell = np.nonzero(self.choice != ABSENT)
        cost[self.choice[plan, cell]] += plans.plan_cost[plan] - plans.premium[plan]
        return np.pad(cost, (0, len(self.upper) - len(cost)))

    @cached_property
    def rows(self) -> Rows:
        return stacked(self.families)

    def extended(self, *families: Family, columns: int = 0, upper: float = 1) -> "Programme":
        """A copy with more rows, and with that many more `columns`, from 0 to `upper`, which cost nothing."""
        bounds = np.append(self.upper, np.full(columns, upper))
        return replace(self, upper=bounds, families=self.families + families)

    def design(self, values: ArrayLike) -> Design:
        """The design of a solution. Solvers round, so check that it is feasible."""
        plan, cell = np.nonzero((self.choice != ABSENT) & (np.asarray(values)[self.choice] > 0.5))
        own_plan = plan - plan_arrays(self.instance).first_plan[:-1]
        return Design(self.instance, encode_gene(own_plan, cell, self.instance.cells).tolist())

    def values(self, design: Design) -> Floats:
        """The solution of a feasible design, with its interchangeable cells renumbered to suit."""
        plan, cell = plans_and_cells(design)
        label = _labels(self.instance, cell)
        copies = copies_in_cells(design)
        values = np.zeros(len(self.upper) + 1)  # The last one takes what is ABSENT.
        values[self.choice[plan, label[cell]]] = 1
        values[self.copies[:, label]] = copies
        values[self.purchases] = (copies.sum(axis=1) - minimums(self.instance).machines.owned).clip(min=0)
        return values[:-1]


def plans_and_cells(design: Design) -> tuple[Ints, Ints]:
    """Each part's plan, numbered through all parts, and its cell, both from 0."""
    own_plan, cell = decode_gene(np.array(design.genes), design.instance.cells)
    return plan_arrays(design.instance).first_plan[:-1] + own_plan, cell


def copies_in_cells(design: Design) -> Floats:
    """The copies that a design needs, by machine and cell."""
    index = design.instance.machine_index
    copies = np.zeros((len(index), design.instance.cells))
    for cell in design.cells:
        for use in cell.machines:
            copies[index[use.machine], cell.number - 1] = use.copies
    return copies


def coefficients(instance: Instance) -> int:
    """About the most coefficients that the programme can have, known without building it."""
    plans = plan_arrays(instance)
    return instance.cells * (4 * len(plans.visit_load) + 3 * len(plans.plan_cost) + len(instance.machines))


def check_solvable(instance: Instance) -> None:
    """Refuse a shop whose programme would exhaust the memory, or a solver's precision."""
    check_supported(instance, PLAN_COSTS | LIMITS | COPIES, "the integer programme")
    if coefficients(instance) > MAX_COEFFICIENTS:
        raise InputError(
            f"the integer programme would have up to {coefficients(instance):,} coefficients, above the "
            f"limit of {MAX_COEFFICIENTS:,}; use the algorithm 'memetic', or fewer cells"
        )
    for index in np.flatnonzero(_most_copies(instance) > MAX_COPIES_PER_CELL):
        raise InputError(
            f"machine {quoted(instance.machines[index].id)}: a cell may need over {MAX_COPIES_PER_CELL:,} "
            "copies, which is beyond the integer programme's precision; check its capacity"
        )


def build_programme(instance: Instance) -> Programme:
    """The programme of a shop. It holds every feasible design, though not under every numbering of cells."""
    check_solvable(instance)
    columns = _columns(instance)
    return columns.extended(*_part_rows(columns), *_machine_rows(columns), *_plant_rows(columns))


def _interchangeable(instance: Instance) -> list[Ints]:
    classes = cell_classes(instance)
    return [np.flatnonzero(classes == number) for number in np.unique(classes)]


def _labels(instance: Instance, cell_of_part: Ints) -> Ints:
    """A new number for each cell, which puts interchangeable cells in the order of their first parts."""
    first_part = np.full(instance.cells, len(cell_of_part))
    np.minimum.at(first_part, cell_of_part, np.arange(len(cell_of_part)))
    label = np.arange(instance.cells)
    for group in _interchangeable(instance):
        label[sorted(group, key=first_part.__getitem__)] = group
    return label


def _open_to_parts(instance: Instance) -> NDArray[np.bool_]:
    """By part and cell. In the order of `_labels`, the nth free part is in a group's first n cells."""
    pins, rank = pinned_cells(instance)[:, None], np.zeros(instance.cells, np.int64)
    for group in _interchangeable(instance):
        rank[group] = range(len(group))
    return np.where(pins < 0, rank < np.cumsum(pins < 0, axis=0), pins == np.arange(instance.cells))


def _most_copies(instance: Instance) -> Floats:
    """The most copies of each type that one cell may hold and could use."""
    plans, machines = plan_arrays(instance), minimums(instance).machines
    load = totals(plans.visit_machine, plans.visit_load, len(instance.machines))
    return np.minimum(machines.per_cell, copies_for_share(load / machines.capacity))


def _columns(instance: Instance) -> Programme:
    plans, least = plan_arrays(instance), minimums(instance)
    price, owned = least.machines.price, least.machines.owned
    has_choice = _open_to_parts(instance)[plans.plan_part] & least.viable[:, None]
    has_copies = np.zeros((len(price), instance.cells), bool)
    np.logical_or.at(has_copies, plans.visit_machine, has_choice[plans.visit_plan])
    most_bought = has_copies.sum(axis=1) * _most_copies(instance) - owned
    present = np.vstack([has_choice, has_copies])
    present = np.append(present, (owned > 0) & (most_bought > 0))

    def spread(of_plans: Floats, of_copies: Floats, of_purchases: Floats) -> Floats:
        return np.append(np.repeat(np.append(of_plans, of_copies), instance.cells), of_purchases)[present]

    number = np.where(present, np.cumsum(present) - 1, ABSENT)
    choice, copies, purchases = np.split(number, np.cumsum([has_choice.size, has_copies.size]))
    return Programme(
        instance,
        terms={
            "processing_cost": spread(plans.premium, 0 * price, 0 * price),
            "machine_cost": spread(0 * plans.premium, np.where(owned > 0, 0, price), price),
        },
        upper=spread(np.ones(len(plans.plan_cost)), _most_copies(instance), most_bought),
        choice=choice.reshape(has_choice.shape),
        copies=copies.reshape(has_copies.shape),
        purchases=purchases,
    )


def _in_each_cell(row: ArrayLike, columns: Ints, value: ArrayLike) -> Term:
    """A term of a family that repeats each of its rows for every cell. `columns` has a column per cell."""
    cells = columns.shape[1]
    return np.reshape(row, (-1, 1)) * cells + np.arange(cells), columns, np.reshape(value, (-1, 1))


def _part_rows(columns: Programme) -> Iterator[Family]:
    instance, choice = columns.instance, columns.choice
    parts, cell = len(instance.parts), np.arange(instance.cells)
    own_choices = plan_arrays(instance).plan_part[:, None], choice, 1
    yield family("assign", {"p": np.arange(parts)}, [own_choices], lower=1, upper=1)
    limits = np.array(instance.cell_limits)
    yield family(
        "most_parts", {"c": cell}, [(cell, choice, 1)], upper=np.where(limits < parts, limits, np.inf)
    )
    yield family("least_parts", {"c": cell}, [(cell, choice, 1)], lower=instance.min_parts_per_cell)


def _machine_rows(columns: Programme) -> Iterator[Family]:
    instance, copies = columns.instance, columns.copies
    plans, least = plan_arrays(instance), minimums(instance)
    types, cell, visited = np.arange(len(copies)), np.arange(instance.cells), plans.visit_machine
    visits, most_copies = columns.choice[plans.visit_plan], _most_copies(instance)

    part, machine, pair = distinct_pairs(plans.plan_part[plans.visit_plan], visited)
    alone = np.minimum(least.visit_copies, most_copies[visited] + 1)
    terms = [_in_each_cell(pair, visits, alone), _in_each_cell(np.arange(len(part)), copies[machine], -1)]
    yield family("needs", {"p": part[:, None], "m": machine[:, None], "c": cell}, terms, upper=0)

    keys: dict[str, ArrayLike] = {"m": types[:, None], "c": cell}
    can_fill = totals(visited, plans.visit_load, len(types)) > least.machines.capacity
    load = _in_each_cell(visited, visits, plans.visit_load * can_fill[visited])
    yield family("capacity", keys, [load, _in_each_cell(types, copies, -least.machines.capacity)], upper=0)

    # Whole solutions obey these rows anyway. They tighten the relaxation.
    limits = np.array(instance.cell_limits)
    is_popular = np.bincount(machine, minlength=len(types)) > limits.min()
    room = types[:, None] * instance.cells + cell, copies, -limits
    yield family("users", keys, [_in_each_cell(visited, visits, is_popular[visited]), room], upper=0)


def _plant_rows(columns: Programme) -> Iterator[Family]:
    instance, copies, least = columns.instance, columns.copies, minimums(columns.instance)
    types, cell = np.arange(len(copies)), np.arange(instance.cells)
    in_plant = types[:, None], copies, 1
    yield family(
        "most_machines", {"c": cell}, [(cell, copies, 1)], upper=instance.max_machines_per_cell or np.inf
    )
    yield family("most_copies", {"m": types}, [in_plant], upper=least.machines.max_total)
    beyond_reach = instance.cells * _most_copies(instance) + 1
    yield family("least_copies", {"m": types}, [in_plant], lower=np.minimum(least.copies, beyond_reach))
    owned = np.where(columns.purchases == ABSENT, np.inf, least.machines.owned)
    yield family("owned", {"m": types}, [in_plant, (types, columns.purchases, -1)], upper=owned)
