"""A shop: machine types, parts with their process plans, and the limits on cells."""

import hashlib
import math
from collections.abc import Mapping
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import msgspec

from deap_cells.model.validation import check_instance
from deap_cells.model.wording import counted

if TYPE_CHECKING:
    import pandas as pd

# A load may pass a whole number of copies by this share of one copy.
TOLERANCE = 1e-9


class _Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    def __post_init__(self) -> None:
        """Store lists as tuples, so that a validated instance cannot change."""
        for name in ("operations", "plans", "machines", "parts", "max_parts_per_cell"):
            value = getattr(self, name, None)
            if isinstance(value, list):
                msgspec.structs.force_setattr(self, name, tuple(value))


class Operation(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """One visit to a machine type. `time` and `cost` are per piece, `setup` is per batch."""

    machine: str
    time: float
    cost: float | None = None
    setup: float = 0.0


class Plan(_Record, frozen=True):
    """One way to make a part: its operations in order."""

    id: str
    operations: tuple[Operation, ...]


class Part(_Record, frozen=True):
    """A part type. `cell` pins it to that cell, counted from 1."""

    id: str
    volume: float
    plans: tuple[Plan, ...]
    batch_size: float | None = None
    cell: int | None = None

    @property
    def batches(self) -> int:
        return math.ceil(self.volume / self.batch_size) if self.batch_size else 1


class Machine(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """A machine type. `cost` and `capacity` are those of one copy."""

    id: str
    cost: float
    capacity: float | None = None
    max_per_cell: int = 1
    owned: int = 0
    max_total: int | None = None
    rate: float = 1.0

    def copies_for(self, load: float) -> int:
        """The copies that a cell needs if it uses this machine with that load."""
        return max(1, math.ceil(load / self.capacity - TOLERANCE)) if self.capacity else 1


class PlanNeeds(NamedTuple):
    """What a part's whole volume takes under one plan: its processing cost, and load by machine id."""

    cost: float
    loads: Mapping[str, float]


class Instance(_Record, frozen=True, kw_only=True, dict=True):
    """A validated, immutable cell design problem."""

    name: str = "shop"
    cells: int
    max_parts_per_cell: int | tuple[int, ...] | None = None
    min_parts_per_cell: int = 0
    max_machines_per_cell: int | None = None
    machines: tuple[Machine, ...]
    parts: tuple[Part, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        check_instance(self)

    def __repr__(self) -> str:
        sizes = (
            counted(len(self.parts), "part"),
            counted(sum(len(part.plans) for part in self.parts), "plan"),
            counted(len(self.machines), "machine type"),
            counted(self.cells, "cell"),
        )
        return f"<Instance {self.name!r}: {', '.join(sizes)}>"

    def replace(self, **changes: Any) -> "Instance":
        """A validated copy with some fields changed."""
        return Instance(**(msgspec.structs.asdict(self) | changes))

    @cached_property
    def machine_by_id(self) -> Mapping[str, Machine]:
        return {machine.id: machine for machine in self.machines}

    @cached_property
    def cell_limits(self) -> tuple[int, ...]:
        """The most parts that each cell may hold, never more than there are."""
        limit, parts = self.max_parts_per_cell, len(self.parts)
        if isinstance(limit, tuple):
            return tuple(min(most, parts) for most in limit)
        return (parts if limit is None else min(limit, parts),) * self.cells

    @cached_property
    def gene_bounds(self) -> tuple[int, ...]:
        """Each part's largest gene: its plans times the cells."""
        return tuple(len(part.plans) * self.cells for part in self.parts)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all but the name. Saved files hold it, so it must never change."""
        encoded = msgspec.json.encode(_canonical(self) | {"name": ""}, order="sorted")
        return hashlib.sha256(encoded).hexdigest()

    def needs(self, part: Part, plan: Plan) -> PlanNeeds:
        """The processing cost and machine loads of making `part` by `plan`."""
        machines, volume, batches = self.machine_by_id, part.volume, part.batches
        cost = 0.0
        loads: dict[str, float] = {}
        for operation in plan.operations:
            rate = machines[operation.machine].rate
            setup = batches * operation.setup
            unit_cost = operation.time * rate if operation.cost is None else operation.cost
            cost += volume * unit_cost + setup * rate
            loads[operation.machine] = loads.get(operation.machine, 0.0) + volume * operation.time + setup
        return PlanNeeds(cost, loads)

    def to_frames(self) -> "dict[str, pd.DataFrame]":
        """The frames `operations`, `machines` and `settings`, which `from_frames` takes back."""
        from deap_cells.model.frames import instance_to_frames

        return instance_to_frames(self)

    @staticmethod
    def from_frames(
        operations: "pd.DataFrame", machines: "pd.DataFrame", settings: "pd.DataFrame"
    ) -> "Instance":
        """The inverse of `to_frames`. For a table in any other layout, use `deap_cells.read`."""
        from deap_cells.model.frames import instance_from_frames

        return instance_from_frames(operations, machines, settings)


@cache
def _defaults(record: type[msgspec.Struct]) -> list[tuple[str, Any]]:
    return [(field.name, field.default) for field in msgspec.structs.fields(record)]


def _canonical(value: Any) -> Any:
    """Plain data in which 2 and 2.0 are alike. Defaults are left out, so a new field changes nothing."""
    if isinstance(value, str):
        return value
    if isinstance(value, tuple):
        return list(map(_canonical, value))
    if not isinstance(value, msgspec.Struct):
        return float(value) + 0.0  # Makes -0.0 into 0.0.
    stated = ((name, getattr(value, name), default) for name, default in _defaults(type(value)))
    return {name: _canonical(item) for name, item, default in stated if item != default}
