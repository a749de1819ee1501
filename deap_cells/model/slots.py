"""The arithmetic of a design: the load on each slot that it uses, and the copies that follow."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from deap_cells.model.arrays import Floats, Ints, machine_field, move_arrays, plan_arrays, totals, visit_moves
from deap_cells.model.genes import SENT_OUT, decode_gene, slot_position
from deap_cells.model.instance import Instance, per_instance
from deap_cells.model.rounding import copies_for_share

# Up to this many slots for each visit, a table of all slots is quicker than sorting those in use.
_DENSE = 8


class _Lookup(NamedTuple):
    """By plan, as `PlanArrays` numbers them, and then by machine type."""

    plan: Any
    plan_id: Any
    visits: Ints
    capacity: Floats
    price: Floats
    owned: Floats
    shared: Any


@per_instance
def _lookup(instance: Instance) -> _Lookup:
    plans = [plan for part in instance.parts for plan in part.plans]
    return _Lookup(
        np.fromiter(plans, object),
        np.fromiter((plan.id for plan in plans), object),
        np.diff(plan_arrays(instance).first_visit),
        machine_field(instance, "capacity"),
        machine_field(instance, "cost"),
        machine_field(instance, "owned"),
        machine_field(instance, "shared") > 0,
    )


class ChosenPlans:
    """Each part's `plan`, as `PlanArrays` numbers them, and its `cell`, counted from 0."""

    def __init__(self, instance: Instance, genes: Sequence[int]) -> None:
        self.instance, self.genes, self.lookup = instance, genes, _lookup(instance)
        self.arrays = plan_arrays(instance)
        plan, self.cell = decode_gene(np.fromiter(genes, np.int64, len(instance.parts)), instance.cells)
        self.plan = self.arrays.first_plan[:-1] + plan

    @property
    def cell_numbers(self) -> list[int | None]:
        """Counted from 1. A part that is bought in has none."""
        numbers = self.cell + 1
        if self.instance.has_outside_work:
            numbers = numbers.astype(object)
            numbers[move_arrays(self.instance).bought[self.plan]] = None
        return numbers.tolist()

    @property
    def processing_cost(self) -> float:
        return math.fsum(self.arrays.plan_cost[self.plan].tolist())


class Slots:
    """The slots in use, cell by cell, with the `cell`, `machine` and `load` of each.

    A slot that `is_outside` holds no `copies`.
    """

    def __init__(self, choices: ChosenPlans) -> None:
        self._instance, self._lookup, arrays = choices.instance, choices.lookup, choices.arrays
        counts, types = self._lookup.visits[choices.plan], len(self._instance.machines)
        starts = (arrays.first_visit[choices.plan] - counts.cumsum() + counts).repeat(counts)
        self._visits = starts + np.arange(len(starts))
        self._slot = (choices.cell * types).repeat(counts) + arrays.visit_machine[self._visits]
        if self._instance.cells * types <= _DENSE * len(starts):
            used = self._used = np.bincount(self._slot).nonzero()[0]
        else:
            used, self._slot = np.unique(self._slot, return_inverse=True)
            self._used = np.arange(len(used))
        self.cell, self.machine = np.divmod(used, max(types, 1))
        self.load = self._sums(arrays.visit_load)
        self.is_outside = self._lookup.shared[self.machine]
        if self._instance.allows_moves:
            places = slot_position(self.machine, self.cell, len(counts), self._instance.cells)
            is_asked = np.fromiter(map(choices.genes.__getitem__, places.tolist()), int) == SENT_OUT
            self.is_outside |= is_asked & (self._sums(move_arrays(self._instance).cost) < np.inf)
        self.copies = copies_for_share(self.load / self._lookup.capacity[self.machine]) * ~self.is_outside

    def _sums(self, of_each_visit: Floats) -> Floats:
        return totals(self._slot, of_each_visit[self._visits], 0)[self._used]

    @cached_property
    def moves(self) -> Floats:
        """Those that each slot makes if it is outside."""
        return self._sums(visit_moves(self._instance))

    @cached_property
    def move_cost(self) -> Floats:
        cost = move_arrays(self._instance).cost
        return self._sums(np.where(cost < np.inf, cost, 0.0))

    def by_type(self, of_each_slot: Floats) -> Floats:
        return totals(self.machine, of_each_slot, len(self._instance.machines))

    @cached_property
    def plant_copies(self) -> Floats:
        """Of each type: those in cells, or more if its whole load takes more."""
        held = self.by_type(self.copies)
        if not self._instance.has_outside_work:
            return held
        pooled = copies_for_share(self.by_type(self.load) / self._lookup.capacity)
        return np.maximum(held, pooled * (np.bincount(self.machine, minlength=len(held)) > 0))

    @property
    def machine_cost(self) -> float:
        to_buy = np.maximum(self.plant_copies - self._lookup.owned, 0)
        return math.fsum((self._lookup.price * to_buy).tolist())
