"""All that a user has chosen, as plain data. It is saved as it is, so no field may ever change."""

from typing import Any

import msgspec

from deap_cells.io.settings_file import SavedSettings
from deap_cells.model.design import Assignment, Slot
from deap_cells.model.schema import build


class _Choices(msgspec.Struct, frozen=True, omit_defaults=True):
    def but(self, **changes: Any) -> Any:
        return msgspec.structs.replace(self, **changes)


class Inputs(_Choices, frozen=True):
    """`files` has the digest of each file's content. The `routing` and the settings use those names."""

    files: dict[str, str] = {}
    routing: str | None = None
    settings: SavedSettings = msgspec.field(default_factory=SavedSettings)
    is_example: bool = False


class SearchFacts(_Choices, frozen=True):
    """How a search went, in the fields of a Result or a Layout."""

    algorithm: str
    seed: int
    seconds: float
    stop_reason: str
    generations: int
    evaluations: int
    time_limit: float | None = None

    def keywords(self) -> dict[str, Any]:
        fields = msgspec.structs.asdict(self)
        limit = fields.pop("time_limit")
        return fields | {"settings": {} if limit is None else {"time_limit": limit}}


class CellChoices(_Choices, frozen=True):
    """A design, by ids. What follows the `fingerprint` holds only for the shop that has it."""

    assignments: tuple[Assignment, ...] = ()
    sent_out: tuple[Slot, ...] = ()
    fingerprint: str = ""
    bound: float = 0.0
    search: SearchFacts | None = None
    proof_seconds: dict[str, float] = {}


class Position(_Choices, frozen=True, array_like=True):
    id: str
    area: str
    x: float
    y: float


class FloorFields(_Choices, frozen=True, forbid_unknown_fields=True):
    """The options of `layout`, as they were typed."""

    floor: str | None = None
    rows: int | None = None
    clearance: str | None = None
    aisle: str | None = None
    dock_in: str | None = None
    dock_out: str | None = None


class FloorChoices(_Choices, frozen=True):
    """`job_shop` is the baseline's layout, which holds only for the floor with that `fingerprint`."""

    options: FloorFields = FloorFields()
    positions: tuple[Position, ...] = ()
    fixed: tuple[str, ...] = ()
    job_shop: tuple[Position, ...] = ()
    fingerprint: str = ""
    search: SearchFacts | None = None


class Scenario(_Choices, frozen=True):
    """A part among the `pins` keeps its cell and its plan through a search."""

    inputs: Inputs = msgspec.field(default_factory=Inputs)
    cells: CellChoices = CellChoices()
    pins: tuple[str, ...] = ()
    floor: FloorChoices = FloorChoices()


def with_field(record: Any, name: str, text: str | bool) -> Any:
    """The record with one field as it was typed. A blank is the default, and a list has an item a line."""
    fields = {it.name: it for it in msgspec.structs.fields(record)}
    own, stated = fields[name].encode_name, msgspec.to_builtins(record)
    stated.pop(own, None)
    if isinstance(text, bool):
        stated[own] = text
    elif lines := list(filter(None, map(str.strip, text.splitlines()))):
        stated[own] = lines if isinstance(getattr(record, name), list) else " ".join(lines)
    return build(stated, type(record), strict=False)
