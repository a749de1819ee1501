"""Read the tables of a floor: a from-to chart, a list of sizes, and a table of positions."""

import os
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from deap_cells.floor.layouts import Layout, Place
from deap_cells.floor.model import MAX_STATIONS, Floor, Station, Transport
from deap_cells.io.notes import Notes, some
from deap_cells.io.options import ReadOptions, Source, source_name
from deap_cells.io.table.finding.search import tables_in
from deap_cells.io.table.finding.table import Table, is_bare_total
from deap_cells.io.table.forms.charts import chart_header, ends_among
from deap_cells.io.table.forms.footprints import mark_footprints, read_footprints
from deap_cells.io.table.opening.grid import Grid, Row
from deap_cells.io.table.roles.headers import Header, bare_name
from deap_cells.io.table.values.amounts import Amounts
from deap_cells.io.table.values.context import Context
from deap_cells.io.table.values.names import Matcher
from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError, located
from deap_cells.model.records import Footprint
from deap_cells.model.wording import quoted

POSITIONS_SHEET = "Positions"
POSITIONS = ("Station", "Area", "Row", "X (m)", "Y (m)", "Width (m)", "Depth (m)", "Fixed")


def read_chart(grids: list[Grid], context: Context) -> tuple[list[str], list[Transport]]:
    """The stations and the flows of the first sheet that holds a chart."""
    for grid in grids:
        rows = [row for row in grid.rows if not is_bare_total(row.cells[0])]
        totals = [
            at for row in rows[:5] for at, text in enumerate(row.cells) if at > 2 and is_bare_total(text)
        ]
        if len(rows) < len(grid.rows) or totals:
            context.notes.assume("the chart's totals are left out")
        bare = grid._replace(rows=[Row(number, cells[: min(totals, default=None)]) for number, cells in rows])
        if found := chart_header(bare):
            (number, texts), *body = bare.rows[found[0] :]
            width = max(len(row.cells) for row in bare.rows[found[0] :])
            table = Table(
                grid.sheet and f"sheet {quoted(grid.sheet)}",
                grid.delimiter,
                number,
                [Header(text) for text in texts + [""] * (width - len(texts))],
                [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in body],
            )
            ends = None if found[1] else ends_among(texts)
            flows = _listed(table, ends, context) if ends else _square(table, context)
            context.machines.tell(context.notes)
            return list(dict.fromkeys(context.machines.values())), flows
    for (_, top), *body in (grid.rows for grid in grids if grid.rows):
        across, down = set(filter(None, top[1:])), {row.cells[0] for row in body}
        if len(across & down) > len(across | down) / 3:
            raise InputError(
                f"{some(sorted(across ^ down))} is down the chart's side or along its top, and not both"
            )
    raise InputError(
        "is no from-to chart, which has the same names down its side as along its top, or the columns "
        "From, To and Amount; to lay out a shop, add a DESIGN or run `deap-cells solve --floor WxD`"
    )


def _square(table: Table, context: Context) -> list[Transport]:
    columns = {at: context.machines[it.text] for at, it in enumerate(table.headers) if at and it.text}
    check_count("the number of stations", len(columns), most=MAX_STATIONS)
    sources = [context.machines[text] for text in table.ids(0)]
    if len(set(sources)) < max(len(sources), len(columns)):
        raise table.fault("names a station twice")
    for at in (at for at in range(1, len(table.headers)) if at not in columns and any(table.cells(at))):
        raise table.fault("holds amounts, but names no station", table.header_row, at)
    amounts, flows = Amounts(table, context, columns), []
    for column, target in columns.items():
        # A station's own box often holds a mark.
        cells = [
            "" if source == target else text
            for source, text in zip(sources, table.cells(column), strict=True)
        ]
        values = amounts.read("amount", column, cells)
        flows += [
            Transport(it, target, trips)
            for it, text in zip(sources, cells, strict=True)
            if (trips := values[text])
        ]
    return flows


def _listed(table: Table, ends: tuple[int, int], context: Context) -> list[Transport]:
    filled = [at for at in range(len(table.headers)) if at not in ends and any(table.cells(at))]
    if not filled:
        raise table.fault("has no amounts beside From and To", table.header_row)
    names = ("amount", "flow", "trips", "quantity", "qty", "volume", "loads")
    column = min(filled, key=lambda at: not bare_name(table.headers[at].text).startswith(names))
    if others := [table.headers[at].text for at in filled if at != column]:
        context.notes.assume(f"the trips are under {table.name(column)}, and {some(others)} is left out")
    values, trips = (
        Amounts(table, context, [column]).read("amount", column),
        defaultdict[tuple[str, str], float](float),
    )
    for source, target, (number, cells) in zip(*map(table.ids, ends), table.rows, strict=True):
        if not source or not target or (count := values[cells[column]]) is None:
            raise table.fault("needs two stations and an amount", number)
        trips[context.machines[source], context.machines[target]] += count
    return [Transport(*pair, count) for pair, count in trips.items() if count and pair[0] != pair[1]]


def _sized_table(source: Source, context: Context) -> Table:
    grids = sorted(context.grids_of(source), key=lambda grid: grid.sheet != POSITIONS_SHEET)
    for grid in grids:
        for table in tables_in(
            grid, context.vocabulary, context.notes, source_name(source), "machines", guess=True
        ):
            mark_footprints(table, is_sure=True)
            if table.has("width", "depth", "x", "y"):
                if table.rows and is_bare_total(table.rows[-1].cells[table.require("machine")]):
                    context.notes.assume(
                        f"{table.row_place(table.rows.pop().number)} is a total, and is left out"
                    )
                return table
    raise InputError(f"{source_name(source)}: has none of the columns Width, Depth, X and Y")


def has_positions(path: str) -> bool:
    """A pipe, which can be read only once, is taken to have none."""
    with suppress(InputError):
        return os.path.isfile(path) and _sized_table(path, Context(ReadOptions(), Notes())).has("x")
    return False


def _names_in(table: Table, known: Matcher) -> list[str]:
    """In the spelling of those that are `known`."""
    column, rows = table.require("machine"), dict[str, int]()
    for text, row in zip(table.ids(column), table.rows, strict=True):
        name = (known.matches(text) or [str(text)])[0]
        if not name or name in rows:
            raise table.fault(
                f"{quoted(name)} is in row {rows[name]} too" if name else "names nothing", row.number, column
            )
        rows[name] = row.number
    return list(rows)


def read_sizes(
    source: Source, known: Matcher, context: Context
) -> tuple[dict[str, Footprint], dict[str, str]]:
    """The footprints in a machine list, and the departments."""
    table = _sized_table(source, context)
    names, column = _names_in(table, known), table.find("department" if table.has("department") else "cell")
    footprints = read_footprints(table, names, context)
    table.describe("Machine list", context.notes)
    return footprints, {} if column is None else dict(zip(names, map(str, table.ids(column)), strict=True))


def read_positions(source: Source, floor: Floor, context: Context) -> Layout:
    """The table may also change a station's size or area, and fix it or set it free."""
    table = _sized_table(source, context)
    names, known = _names_in(table, Matcher(floor.index)), Matcher(floor.index)
    areas, flags = table.find("department"), any(bare_name(it.text) == "fixed" for it in table.headers)
    rows = next((at for at, it in enumerate(table.headers) if bare_name(it.text) == "row"), None)
    footprints, stations, places = read_footprints(table, names, context), list(floor.stations), []
    for name, (number, cells) in zip(names, table.rows, strict=True):
        with located(table.row_place(number)):
            at, own = floor.index[known.find(name, "station", "the floor")], footprints.get(name)
            if own is None or own.x is None or own.y is None:
                raise InputError(f"{quoted(name)} needs both X and Y")
        is_fixed = own.fixed if flags else stations[at].fixed
        changes = {
            "width": own.width,
            "depth": own.depth,
            "area": None if areas is None else str(cells[areas]),
        }
        stations[at] = stations[at].replace(
            x=own.x if is_fixed else None,
            y=own.y if is_fixed else None,
            **{field: value for field, value in changes.items() if value is not None},
        )
        row = (
            int(cells[rows])
            if rows is not None and cells[rows].isdecimal() and len(cells[rows]) < 9
            else None
        )
        places.append(Place(name, own.x, own.y, row))
    table.used |= {} if rows is None else {rows: "row"}
    table.describe("Positions", context.notes)
    with located(source_name(source)):
        layout = Layout(with_stations(floor, stations), tuple(places))
    return replace(layout, stations=in_rows(layout.floor, layout.stations))


def with_stations(floor: Floor, stations: list[Station]) -> Floor:
    areas = {it.area for it in stations}
    rows = (
        {name: it for name, it in floor.rows.items() if name in areas}
        if isinstance(floor.rows, dict)
        else floor.rows
    )
    return floor.replace(stations=stations, rows=rows)


def in_rows(floor: Floor, stations: Sequence[Place]) -> tuple[Place, ...]:
    """Where an area's stated rows are not lines, as after an edit, those with one y make a row."""
    places = [Place(it.id, it.x, it.y) for it in stations]
    for own in floor.areas.values():
        stated = [stations[at] for at in own]
        is_sound = len({(it.row, it.y) for it in stated}) == len({it.row for it in stated} - {None})
        levels = {y: row for row, y in enumerate(sorted({round(it.y, 6) for it in stated}), 1)}
        for at, place in zip(own, stated, strict=True):
            places[at] = place if is_sound else Place(*place[:3], levels[round(place.y, 6)])
    return tuple(places)
