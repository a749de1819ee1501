"""Step 3: the floor's options, and where its stations stand."""

import math

from deap_cells.floor.layouts import Layout
from deap_cells.floor.limits import check_fixed
from deap_cells.floor.model import TOLERANCE, Floor
from deap_cells.model.checks import check_length
from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.wording import quoted
from deap_cells.workbench.edits import item_at
from deap_cells.workbench.pricing import PricedScenario, fixed_positions, positions_of, priced, site_options
from deap_cells.workbench.scenario import FloorChoices, FloorFields, Scenario, with_field


def set_floor_option(now: PricedScenario, name: str, value: str) -> Scenario:
    if name not in FloorFields.__struct_fields__:
        raise unknown_name("setting", name, FloorFields.__struct_fields__)
    options = with_field(now.scenario.floor.options, name, value)
    site_options(options)
    return now.scenario.but(floor=now.scenario.floor.but(options=options, search=None))


def handles(now: PricedScenario) -> dict[int, bool]:
    """The stations that may be moved, which are those that no file fixes; and whether the user fixed each."""
    fixed = fixed_positions(now.scenario.floor)
    stations = enumerate(now.layout.floor.stations)
    return {at: it.fixed for at, it in stations if not it.fixed or (it.id, it.area) in fixed}


def _group(now: PricedScenario, station: int, whole_cell: bool) -> list[int]:
    stations = now.layout.floor.stations
    area = item_at(stations, station).area
    if not (
        group := [at for at in handles(now) if (stations[at].area == area if whole_cell else at == station)]
    ):
        raise InputError(f"{quoted(stations[station].id)} is fixed by the machine list")
    return group


def move_station(
    now: PricedScenario, station: int, dx: float, dy: float, whole_cell: bool = False, snap: bool = False
) -> Scenario:
    """With `snap`, a machine that ends close to a row of its cell joins that row."""
    for distance in (dx, dy):
        check_length("the distance", distance, signed=True)
    group, positions = _group(now, station, whole_cell), list(positions_of(now.layout))
    if snap and not whole_cell:
        dy = _to_a_row(now.layout, station, dy)
    for at in group:
        positions[at] = positions[at].but(x=round(positions[at].x + dx, 9), y=round(positions[at].y + dy, 9))
    return _checked(now, now.scenario.floor.but(positions=tuple(positions), search=None))


def _to_a_row(layout: Layout, station: int, dy: float) -> float:
    own, y = layout.floor.stations[station], layout.stations[station].y
    rises = [layout.stations[at].y - y for at in layout.floor.areas.get(own.area, ())]
    nearest = min(rises, key=lambda rise: abs(rise - dy), default=dy)
    return nearest if abs(nearest - dy) <= own.depth / 2 else dy


def fix_station(now: PricedScenario, station: int, value: bool, whole_cell: bool = False) -> Scenario:
    stations, group = now.layout.floor.stations, _group(now, station, whole_cell)
    fixed = handles(now) | dict.fromkeys(group, value)
    names = tuple(stations[at].id for at, is_fixed in fixed.items() if is_fixed)
    return _checked(now, now.scenario.floor.but(positions=positions_of(now.layout), fixed=names))


def free_all(now: PricedScenario) -> Scenario:
    return now.scenario.but(floor=now.scenario.floor.but(fixed=()))


def _checked(now: PricedScenario, choices: FloorChoices) -> Scenario:
    scenario = now.scenario.but(floor=choices)
    if choices.fixed:
        check_can_stay(priced(scenario, now.work).site.floor, choices)
    return scenario


def check_can_stay(floor: Floor, choices: FloorChoices) -> None:
    """A layout takes what is fixed as given, so it would list neither of these faults."""
    check_fixed(floor)
    fixed = fixed_positions(choices)
    for it, at in ((it, fixed[it.id, it.area]) for it in floor.stations if (it.id, it.area) in fixed):
        for centre, size, wall in ((at.x, it.width, floor.width), (at.y, it.depth, floor.depth)):
            if not size / 2 - TOLERANCE <= centre <= (wall or math.inf) - size / 2 + TOLERANCE:
                raise InputError(f"{quoted(it.id)} cannot be fixed past a wall")
