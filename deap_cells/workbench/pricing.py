"""A scenario, priced by the library. Each stage is remembered, so a drag repeats only what it changes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import msgspec

from deap_cells.floor.layouts import Layout, Place
from deap_cells.floor.model import Floor
from deap_cells.floor.plants import site_of_design
from deap_cells.floor.sites import Site, SiteOptions
from deap_cells.floor.tables import in_rows, with_stations
from deap_cells.model.assignments import genes_of
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.result import Result
from deap_cells.model.runs import GIVEN
from deap_cells.model.view import DesignView, view_of
from deap_cells.workbench.reading import ShopReading
from deap_cells.workbench.scenario import CellChoices, FloorChoices, FloorFields, Inputs, Position, Scenario
from deap_cells.workbench.store import WorkFile

MOST_KEPT = 8
# Those that are kept, the present one, and the one before it.
_remembered = lru_cache(MOST_KEPT + 2)


class PricedScenario:
    """A property that the scenario has not got as far as raises an InputError, which says what is lacking."""

    def __init__(self, scenario: Scenario, work: WorkFile) -> None:
        self.scenario, self.work = scenario, work
        self.reading = _reading(work, msgspec.json.encode(scenario.inputs))

    def lacks(self, name: str) -> str:
        """Why that property is not there, or else a blank."""
        try:
            getattr(self, name)
        except InputError as error:
            return str(error)
        return ""

    @property
    def shop(self) -> Instance:
        if self.reading.shop:
            return self.reading.shop
        if self.reading.outline:
            raise InputError("say how many cells to form")
        raise InputError("the files are not read yet: see step 1, Files")

    @cached_property
    def design(self) -> Design:
        return _design(self.reading, _genes(self.shop, self.scenario.cells))

    @cached_property
    def view(self) -> DesignView:
        return _view(self.reading, self.design.genes)

    @cached_property
    def result(self) -> Result:
        cells = self.scenario.cells
        cells = cells if cells.fingerprint == self.shop.fingerprint else CellChoices()
        search = cells.search.keywords() if cells.search else {"algorithm": GIVEN}
        bound = max(cells.bound, self.reading.bound)
        return Result.of_design(self.design, bound, proof_seconds=cells.proof_seconds, **search)

    @cached_property
    def site(self) -> Site:
        """With the stations fixed that the user has fixed."""
        choices = self.scenario.floor
        site = _site(self.reading, self.design.genes, choices.options)
        return site._replace(floor=_fixing(site.floor, fixed_positions(choices)))

    @cached_property
    def layout(self) -> Layout:
        choices, site = self.scenario.floor, self.site
        if not choices.positions:
            raise InputError("the floor is not laid out yet")
        placed = {(it.id, it.area) for it in choices.positions}
        if any((it.id, it.area) not in placed for it in site.floor.stations if not it.fixed):
            raise InputError("the cells hold other machines now, so lay out the floor again")
        layout = Layout(site.floor, _places(site.floor, choices.positions), self.baseline, notes=site.notes)
        # If the shop has changed since, its faults are not the search's.
        return replace(layout, **choices.search.keywords()) if choices.search and layout.feasible else layout

    @cached_property
    def baseline(self) -> Layout | None:
        choices = self.scenario.floor
        return _baseline(self.reading, self.design.genes, choices.but(positions=(), fixed=(), search=None))


def site_options(fields: FloorFields) -> SiteOptions:
    return SiteOptions(**msgspec.structs.asdict(fields))


def positions_of(layout: Layout) -> tuple[Position, ...]:
    pairs = zip(layout.floor.stations, layout.stations, strict=True)
    return tuple(Position(it.id, it.area, place.x, place.y) for it, place in pairs)


def fixed_positions(choices: FloorChoices) -> dict[tuple[str, str], Position]:
    """By id and area, since a name such as `Lathe #2` may pass to another cell's copy."""
    fixed = set(choices.fixed)
    return {(it.id, it.area): it for it in choices.positions if it.id in fixed}


def _fixing(floor: Floor, fixed: Mapping[tuple[str, str], Position]) -> Floor:
    stations = [
        it.replace(x=at.x, y=at.y) if (at := fixed.get((it.id, it.area))) and not it.fixed else it
        for it in floor.stations
    ]
    return with_stations(floor, stations) if fixed else floor


def _places(floor: Floor, positions: Iterable[Position]) -> tuple[Place, ...]:
    centres: dict[str, Any] = {it.id: (it.x, it.y) for it in positions}
    centres |= {it.id: (it.x, it.y) for it in floor.stations if it.fixed}
    return in_rows(floor, [Place(it.id, *centres[it.id]) for it in floor.stations])


def priced(scenario: Scenario, work: WorkFile) -> PricedScenario:
    return _priced(work, msgspec.json.encode(scenario))


@_remembered
def _priced(work: WorkFile, scenario: bytes) -> PricedScenario:
    return PricedScenario(msgspec.json.decode(scenario, type=Scenario), work)


@_remembered
def _reading(work: WorkFile, inputs: bytes) -> ShopReading:
    return ShopReading(msgspec.json.decode(inputs, type=Inputs), work.content)


def _genes(shop: Instance, cells: CellChoices) -> tuple[int, ...]:
    if not cells.assignments:
        raise InputError("there is no design yet")
    try:
        return tuple(genes_of(shop, cells.assignments, cells.sent_out))
    except InputError as error:
        raise InputError(f"the last design does not fit the shop as it is now ({error})") from None


@_remembered
def _design(reading: ShopReading, genes: tuple[int, ...]) -> Design:
    """The stages go by genes, since designs that only number their cells otherwise are equal."""
    return Design(reading.shop, genes)  # type: ignore[arg-type]


@_remembered
def _view(reading: ShopReading, genes: tuple[int, ...]) -> DesignView:
    return view_of(_design(reading, genes), explain=False)


@_remembered
def _site(reading: ShopReading, genes: tuple[int, ...], options: FloorFields) -> Site:
    return site_of_design(_design(reading, genes), site_options(options))


@_remembered
def _baseline(reading: ShopReading, genes: tuple[int, ...], choices: FloorChoices) -> Layout | None:
    """A job shop that was laid out for other flows or another floor would flatter the cells."""
    site = _site(reading, genes, choices.options)
    if (floor := site.baseline) is None or (floor.areas and floor.fingerprint != choices.fingerprint):
        return None
    return Layout(floor, _places(floor, choices.job_shop), kind=site.kind)
