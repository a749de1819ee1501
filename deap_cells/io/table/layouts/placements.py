"""Read a part-to-cell table: today's layout, or a design that someone has edited."""

from collections.abc import Container
from typing import NamedTuple

from deap_cells.io.table.finding.search import tables_in
from deap_cells.io.table.finding.table import Table, is_total
from deap_cells.io.table.layouts.route_rows import ROUTE_MARKS
from deap_cells.io.table.layouts.routings import optional_ids
from deap_cells.io.table.opening.grid import Grid
from deap_cells.io.table.values.context import Context
from deap_cells.model.errors import InputError


class Placement(NamedTuple):
    """One row as typed. `plan` may be blank."""

    place: str
    part: str
    plan: str
    cell: str


def read_placement_rows(grids: list[Grid], parts: Container[str], context: Context) -> list[Placement]:
    """The rows that name a part."""
    table = _design_table(grids, context)
    part_column, cell_column = table.require("part"), table.require("cell")
    table.skip(
        lambda row: row.cells[part_column] not in parts and is_total(next(filter(None, row.cells))),
        "totals",
        context.notes,
    )
    # Merged cells suit a table that leads with the cell. In any other, a blank is an omission.
    grouped, above = cell_column < part_column, ""
    placements: list[Placement] = []
    rows = zip(
        table.rows, table.ids(part_column), optional_ids(table, "plan"), table.ids(cell_column), strict=True
    )
    for row, part, plan, cell in rows:
        if part and not cell and grouped and above:
            context.notes.assume("a blank cell in the design is the one above it")
        elif part and not cell and not any(part == other.part for other in placements[-1:]):
            raise table.fault("names no cell", row.number, cell_column)
        above = str(cell) or above
        if part:
            placements.append(Placement(table.at("", row.number).rstrip(": "), str(part), plan, above))
    return placements


def _design_table(grids: list[Grid], context: Context) -> Table:
    tables = [table for grid in grids for table in tables_in(grid, context.vocabulary, context.notes)]
    for table in tables:
        table.recast(
            [c for c in table.candidates("route") if not table.has("plan") and _names_plans(table, c)], "plan"
        )
    fitting = [table for table in tables if table.has("part") and table.has("cell")]
    if not fitting:
        for table in tables:
            if table.has("part"):
                table.require("cell")
        raise InputError("has no table with a part column and a cell column; name them with --column")
    preferred = [table for table in fitting if table.place.casefold() == "sheet 'assignments'"] or fitting
    if len(preferred) > 1:
        raise InputError(
            f"{preferred[0].place} and {preferred[1].place} both place parts; name the one to use Assignments"
        )
    return preferred[0]


def _names_plans(table: Table, column: int) -> bool:
    return table.headers[column].text.casefold() in ("route", "routing") and not any(
        map(ROUTE_MARKS.search, table.cells(column))
    )
