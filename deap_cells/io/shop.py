"""A shop as its file states it, which may be without the number and the size of its cells."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import msgspec

from deap_cells.io.notes import Notes
from deap_cells.model.errors import InputError, check_count
from deap_cells.model.instance import Instance, Machine, Part
from deap_cells.model.validation import MAX_CELLS
from deap_cells.model.wording import counted

SETTINGS = ("name", "cells", "max_parts_per_cell", "min_parts_per_cell", "max_machines_per_cell")
SLACK_PERCENT = 15


@dataclass(frozen=True)
class Shop:
    """`settings` holds the fields of an Instance that were stated. A stated None means no limit."""

    machines: tuple[Machine, ...]
    parts: tuple[Part, ...]
    settings: Mapping[str, Any]
    priced: bool = field(default=True, compare=False)

    @classmethod
    def of(cls, instance: Instance) -> "Shop":
        return cls(instance.machines, instance.parts, {name: getattr(instance, name) for name in SETTINGS})

    def stating(self, **settings: Any) -> "Shop":
        return replace(self, settings={**self.settings, **settings})

    def priced_at(self, cost: float) -> "Shop":
        machines = tuple(msgspec.structs.replace(machine, cost=cost) for machine in self.machines)
        return replace(self, machines=machines, priced=True)

    def instance(
        self, notes: Notes, cells: int | None = None, max_parts: int | None = None, *, sweep: bool = False
    ) -> Instance:
        """The instance with that many cells. In a `sweep` of counts, too small a stated limit grows."""
        if cells is None and "cells" not in self.settings:
            raise InputError("does not say how many cells to form; give --cells")
        cells = self.settings["cells"] if cells is None else cells
        check_count("cells", cells, least=1, most=MAX_CELLS)
        limit = self._size_limit(notes, cells, sweep) if max_parts is None else max_parts
        settings = {**self.settings, "cells": cells, "max_parts_per_cell": limit}
        return Instance(machines=self.machines, parts=self.parts, **settings)

    def loosest_instance(self) -> Instance:
        """An instance that assumes no limit, and no more cells than the pins or the listed limits need."""
        limit = self.settings.get("max_parts_per_cell")
        pinned = max((part.cell or 1 for part in self.parts), default=1)
        settings = {"cells": len(limit) if isinstance(limit, tuple) else pinned, **self.settings}
        return Instance(machines=self.machines, parts=self.parts, **settings)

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


def even_share(parts: int, cells: int) -> int:
    """An even share plus the slack, to the nearest part, and never too few to hold them all."""
    nearest = (parts * (100 + SLACK_PERCENT) + 50 * cells - 1) // (100 * cells)
    return min(parts, max(nearest, -(-parts // cells)))
