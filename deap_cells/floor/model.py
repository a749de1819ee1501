"""A floor: the stations to place, the flows between them, and the room that they need."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import msgspec

from deap_cells.model.checks import check_amount, check_count, check_length, check_type
from deap_cells.model.errors import InputError, located
from deap_cells.model.records import Record
from deap_cells.model.wording import counted, quoted, suggestion
from deap_cells.storage import documents

MAX_STATIONS, MAX_AREAS, MAX_FLOWS = 5000, 1000, 500_000
# Things this much too close count as clear of each other.
TOLERANCE = 5e-7
DEFAULT_ROWS = 2


class Station(Record, frozen=True):
    """A rectangle, with its `width` along x. One that states its centre, `x` and `y`, is fixed there."""

    id: str
    width: float
    depth: float
    area: str = ""
    x: float | None = None
    y: float | None = None

    @property
    def fixed(self) -> bool:
        return self.x is not None


class Transport(Record, frozen=True, rename={"source": "from", "target": "to"}):
    """The trips from one station to another."""

    source: str
    target: str
    amount: float


class Floor(Record, frozen=True, kw_only=True, dict=True):
    """A validated, immutable layout problem, in metres. See docs/layout.md for its fields.

    Each of `flows` is the id of a station, that of another, and the number of trips between them.
    """

    name: str = "floor"
    width: float | None = None
    depth: float | None = None
    clearance: float = 0.0
    aisle: float = 0.0
    rows: int | dict[str, int] = DEFAULT_ROWS
    stations: tuple[Station, ...]
    flows: tuple[Transport, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("stations", "flows"):
            check_type(name, getattr(self, name), tuple, "a list")
        check_count("the number of stations", len(self.stations), least=1, most=MAX_STATIONS)
        check_count("the number of flows", len(self.flows), most=MAX_FLOWS)
        msgspec.structs.force_setattr(self, "flows", tuple(map(_as_transport, self.flows)))
        _check_stations(self)
        _check_flows(self)
        _check_room(self)

    def __repr__(self) -> str:
        sizes = counted(len(self.stations), "station"), counted(len(self.areas), "area")
        return f"<Floor {self.name!r}: {', '.join(sizes)}, {counted(len(self.flows), 'flow')}>"

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each station's position in `stations`."""
        return {station.id: position for position, station in enumerate(self.stations)}

    @cached_property
    def areas(self) -> Mapping[str, list[int]]:
        """The positions of each area's stations. A fixed one is in none."""
        return by_area(self, (at for at, station in enumerate(self.stations) if not station.fixed))

    @cached_property
    def fingerprint(self) -> str:
        """A digest of its data, but for the name."""
        return hashlib.sha256(documents.render(self.to_dict() | {"name": ""}).encode()).hexdigest()

    def to_dict(self) -> dict[str, Any]:
        """Its fields, as its file has them."""
        fields = msgspec.to_builtins(self, enc_hook=lambda number: number.item())
        return documents.plain(
            {name: getattr(self, name) for name in ("name", "clearance", "aisle", "rows")} | fields
        )

    def rows_of(self, area: str) -> int:
        return self.rows.get(area, DEFAULT_ROWS) if isinstance(self.rows, dict) else self.rows


def by_area(floor: Floor, positions: Iterable[int]) -> dict[str, list[int]]:
    """Those positions in the floor's stations, under the area of each."""
    found = defaultdict(list)
    for position in positions:
        found[floor.stations[position].area].append(position)
    return dict(found)


def _as_transport(flow: Any) -> Transport:
    if isinstance(flow, list | tuple) and len(flow) == 3:
        return Transport(*flow)
    check_type("each of the flows", flow, Transport, "two ids and an amount")
    return flow


def _check_stations(floor: Floor) -> None:
    seen = set()
    for number, station in enumerate(floor.stations, 1):
        check_type("each of the stations", station, Station, "a Station")
        if not isinstance(station.id, str) or not station.id:
            raise InputError(f"station number {number}: id must be non-empty text, not {quoted(station.id)}")
        if station.id in seen:
            raise InputError(f"station number {number}: duplicate id {quoted(station.id)}")
        seen.add(station.id)
        with located(f"station {quoted(station.id)}"):
            check_type("area", station.area, str, "text")
            check_length("width", station.width)
            check_length("depth", station.depth)
            if (station.x is None) != (station.y is None):
                raise InputError("states only one of x and y; a fixed station needs both")
            for name in ("x", "y") if station.fixed else ():
                check_length(name, getattr(station, name), signed=True)


def _check_flows(floor: Floor) -> None:
    for number, flow in enumerate(floor.flows, 1):
        try:  # Cheaper than `located`, in a long loop.
            check_amount("amount", flow.amount)
            for name in (flow.source, flow.target):
                if not isinstance(name, str) or name not in floor.index:
                    raise InputError(f"unknown station {quoted(name)}{suggestion(str(name), floor.index)}")
        except InputError as error:
            raise InputError(f"flow number {number}: {error}") from None


def _check_room(floor: Floor) -> None:
    check_type("name", floor.name, str, "text")
    for name in ("width", "depth", "clearance", "aisle"):
        if (value := getattr(floor, name)) is not None or name in ("clearance", "aisle"):
            check_length(name, value)
    room = max(floor.clearance, floor.aisle)
    check_length("the stations' length in all", sum(max(it.width, it.depth) + room for it in floor.stations))
    check_count("the number of areas", len(floor.areas), most=MAX_AREAS)
    if not isinstance(floor.rows, dict):
        return check_count("rows", floor.rows, least=1)
    known = {station.area for station in floor.stations}
    for area, rows in floor.rows.items():
        check_count(f"rows of {quoted(area)}", rows, least=1)
        if area not in known:
            raise InputError(f"rows: unknown area {quoted(area)}{suggestion(str(area), known)}")
    return None
