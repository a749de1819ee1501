"""A shop as its file states it, which may be without the number and the size of its cells."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import msgspec

from deap_cells.io.loads import first_plan_loads
from deap_cells.io.notes import Notes
from deap_cells.model.background import Background
from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.records import RARE_SETTINGS, SETTINGS, Machine, Part, Plan
from deap_cells.model.validation import MAX_CELLS
from deap_cells.model.wording import counted

SLACK_PERCENT = 15
# How the assumption of a limit on machines ends.
ASSUMED_MACHINE_LIMIT = "(--max-machines)"
_ABOUT_LOADS = tuple(
    f"there are no {it}" for it in ("times", "capacities", "volumes", "rates", "batch sizes")
)


@dataclass(frozen=True)
class StatedShop:
    """`settings` holds the fields of an Instance that were stated. A stated None means no limit.

    Unless it is `priced`, every machine's cost is 1. `counted` are the machines whose owned copies were
    stated, and `limited` those whose copies in a cell were. `types` are the machines still to be merged.
    """

    machines: tuple[Machine, ...]
    parts: tuple[Part, ...]
    settings: Mapping[str, Any]
    priced: bool = True
    counted: frozenset[str] = frozenset()
    sized_by_machines: bool = False
    background: Background = field(default_factory=Background)
    types: Mapping[str, list[str]] = field(default_factory=dict)
    limited: frozenset[str] = frozenset()

    @classmethod
    def of(cls, instance: Instance) -> "StatedShop":
        settings = {name: getattr(instance, name) for name in SETTINGS}
        for name in ("move_cost", *RARE_SETTINGS):
            if settings[name] in (None, ()):
                del settings[name]
        has_counts = any(machine.owned for machine in instance.machines)
        counted = frozenset(instance.machine_by_id if has_counts else ())
        return cls(
            instance.machines, instance.parts, settings, counted=counted, background=instance.background
        )

    @property
    def allows_moves(self) -> bool:
        return "move_cost" in self.settings or any(part.move_cost is not None for part in self.parts)

    def stating(self, **settings: Any) -> "StatedShop":
        return replace(self, settings={**self.settings, **settings})

    def priced_at(self, cost: float) -> "StatedShop":
        machines = tuple(msgspec.structs.replace(machine, cost=cost) for machine in self.machines)
        return replace(self, machines=machines, priced=True)

    def costed(self) -> "StatedShop":
        """The shop to solve. With no prices, running costs would swamp the count of copies, so they are 0."""
        if self.priced or not self._has_work():
            return self
        machines = tuple(msgspec.structs.replace(machine, rate=0.0) for machine in self.machines)
        return replace(self, machines=machines, parts=tuple(map(_without_costs, self.parts)), priced=True)

    def _has_work(self) -> bool:
        steps = (step for part in self.parts for plan in part.plans for step in plan.operations)
        return any(step.time or step.setup or step.cost for step in steps)

    def instance(
        self, notes: Notes, cells: int | None = None, max_parts: int | None = None, *, sweep: bool = False
    ) -> Instance:
        """The instance with that many cells. In a `sweep` of counts, too small a stated limit grows."""
        if not self.is_sized(cells):
            raise InputError("does not say how many cells to form; give --cells")
        cells = self.settings["cells"] if cells is None else cells
        check_count("cells", cells, least=1, most=MAX_CELLS)
        limits = (
            self._size_limits(notes, cells, sweep) if max_parts is None else {"max_parts_per_cell": max_parts}
        )
        self.tell_pricing(notes)
        return self._with_assumptions(self.stating(cells=cells, **limits).loosest_instance(), notes)

    def is_sized(self, cells: int | None) -> bool:
        return cells is not None or "cells" in self.settings

    def outline(self, notes: Notes, cells: int | None, max_parts: int | None) -> Instance:
        """The instance, or the loosest one while the number of cells is not known."""
        if self.is_sized(cells):
            return self.instance(notes, cells, max_parts)
        self.tell_pricing(notes)
        return self.loosest_instance()

    def matrix(self, notes: Notes) -> Instance:
        """The instance for a grouping. What was assumed about loads has no bearing on it."""
        notes.assumptions[:] = [line for line in notes.assumptions if not line.startswith(_ABOUT_LOADS)]
        if "cells" in self.settings or self._has_work():
            notes.assume(
                "only the machines that each plan visits count, and none of the shop's amounts or limits"
            )
        return self._with_assumptions(self.loosest_instance(), notes)

    def _with_assumptions(self, instance: Instance, notes: Notes) -> Instance:
        assumptions = tuple(dict.fromkeys([*self.background.assumptions, *notes.assumptions]))
        return instance.with_background(msgspec.structs.replace(self.background, assumptions=assumptions))

    def resized(self, notes: Notes, cells: int | None, max_parts: int | None) -> "StatedShop":
        """The shop with those settings that are given, checked. The rest stay unsaid."""
        shop = self if max_parts is None else self.stating(max_parts_per_cell=max_parts)
        if cells is not None:
            shop = shop.stating(cells=cells)
            if "max_parts_per_cell" in shop.settings:
                shop = shop.stating(max_parts_per_cell=shop._size_limit(notes, cells, sweep=False))
        shop.loosest_instance()
        return shop

    def tell_pricing(self, notes: Notes) -> None:
        buys_nothing = self.machines and all(machine.max_total == machine.owned for machine in self.machines)
        if not self.priced and not buys_nothing:
            aim = (
                "the fewest copies beyond those owned"
                if any(m.owned for m in self.machines)
                else "the fewest copies"
            )
            free = " and running it nothing" if self._has_work() else ""
            notes.assume(
                f"there are no prices, so the aim is {aim}: a machine costs 1{free} (--machine-cost)"
            )

    def loosest_instance(self) -> Instance:
        """An instance that assumes no limit, and no more cells than the pins or the listed limits need."""
        limit = self.settings.get("max_parts_per_cell")
        pinned = max((part.cell or 1 for part in self.parts), default=1)
        settings = {"cells": len(limit) if isinstance(limit, tuple) else pinned, **self.settings}
        costed = self.costed()
        instance = Instance(machines=costed.machines, parts=costed.parts, **settings)
        return instance.with_background(self.background)

    def _size_limits(self, notes: Notes, cells: int, sweep: bool) -> dict[str, Any]:
        """With moves and a limit on parts alone, one cell would take every machine and the busiest parts."""
        if "max_parts_per_cell" in self.settings or not (self.sized_by_machines or self.allows_moves):
            return {"max_parts_per_cell": self._size_limit(notes, cells, sweep)}
        if "max_machines_per_cell" in self.settings or cells == 1:
            return {}
        limit = max(1, even_share(self._plant_copies(), cells))
        notes.assume(
            f"no size limit is stated, so each of {cells} cells holds at most {counted(limit, 'machine')}, "
            f"an even share plus {SLACK_PERCENT}% {ASSUMED_MACHINE_LIMIT}"
        )
        return {"max_machines_per_cell": limit}

    def _plant_copies(self) -> int:
        """Of the types that a cell may hold: those owned, or more if the parts' first plans take more."""
        loads = first_plan_loads(self.parts)
        visited = {step.machine for part in self.parts for plan in part.plans for step in plan.operations}
        in_cells = (machine for machine in self.machines if machine.id in visited and not machine.shared)
        return sum(max(machine.owned, machine.copies_for(loads[machine.id])) for machine in in_cells)

    def _size_limit(self, notes: Notes, cells: int, sweep: bool) -> int | tuple[int, ...] | None:
        stated = self.settings.get("max_parts_per_cell")
        if "max_parts_per_cell" not in self.settings:
            reason = "no size limit is stated"
        elif isinstance(stated, tuple) and len(stated) != cells:
            reason = f"the stated size limits are for {counted(len(stated), 'cell')}"
        elif sweep and isinstance(stated, int) and stated * cells < len(self.parts):
            reason = f"the stated limit of {stated} leaves parts over"
        else:
            return stated
        limit = even_share(len(self.parts), cells)
        if cells > 1:
            notes.assume(
                f"{reason}, so each of {cells} cells holds at most {counted(limit, 'part')}, "
                f"an even share plus {SLACK_PERCENT}% (--max-parts)"
            )
        return limit


def _without_costs(part: Part) -> Part:
    if all(step.cost is None for plan in part.plans for step in plan.operations):
        return part
    plans = (
        Plan(plan.id, tuple(msgspec.structs.replace(step, cost=None) for step in plan.operations), plan.price)
        for plan in part.plans
    )
    return msgspec.structs.replace(part, plans=tuple(plans))


def even_share(parts: int, cells: int) -> int:
    """An even share of parts or machines plus the slack, rounded, and never too few to hold them all."""
    nearest = (parts * (100 + SLACK_PERCENT) + 50 * cells - 1) // (100 * cells)
    return min(parts, max(nearest, -(-parts // cells)))
