"""A first look at a dropped file: its tables with their first rows, and what it seems to be for."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from deap_cells.io.notes import Notes
from deap_cells.io.options import HeldFile, ReadOptions
from deap_cells.io.readers import is_json, read_shop
from deap_cells.io.table.checking.evidence import holds_routes
from deap_cells.io.table.finding.joining import as_routings
from deap_cells.io.table.finding.search import tables_in
from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.forms.recognition import demote_routes, form_of
from deap_cells.io.table.opening.grid import Grid
from deap_cells.io.table.opening.sources import grids_of
from deap_cells.io.table.roles.headers import Header, Vocabulary
from deap_cells.io.table.values.facts import MACHINE_FACTS, PART_FACTS
from deap_cells.model.errors import InputError, located

ROWS_SHOWN, COLUMNS_SHOWN, TABLES_SHOWN = 5, 200, 40
# The options that say how to read a file, and change nothing in the shop.
FOR_READING = (
    *("sheet", "form", "rows", "encoding", "decimal"),
    *("time_unit", "sum_demand", "blank_times", "max_plans"),
)


class Preview(NamedTuple):
    """The top of a table, which has `length` rows in all. Where none was found there are no `headers`."""

    sheet: str
    headers: list[Header]
    rows: list[list[str]]
    length: int


def _tables(file: HeldFile, options: ReadOptions, scope: str) -> list[tuple[Grid, list[Table]]]:
    """Raises InputError only if the file cannot be opened at all."""
    found = []
    with located(file):
        grids = [] if is_json(Path(file.name), file.content) else grids_of(file, options, Notes())
    for grid in (grid for grid in grids if grid.rows):
        tables = []
        with suppress(InputError):  # The reader will say why, and the rows as they are show it.
            tables = tables_in(grid, Vocabulary(options.columns), Notes(), scope=scope, guess=True)
        found.append((grid, tables))
    return found


def previews_of(file: HeldFile, options: ReadOptions, scope: str) -> list[Preview]:
    return [
        Preview(grid.sheet, headers, [it.cells[:COLUMNS_SHOWN] for it in rows[:ROWS_SHOWN]], len(rows))
        for grid, tables in _tables(file, options, scope)
        for headers, rows in [(_headers_of(it, options), it.rows) for it in tables] or [([], grid.rows)]
    ][:TABLES_SHOWN]


def _headers_of(table: Table, options: ReadOptions) -> list[Header]:
    """Until a table has a part, the reader takes it for a machine list, and `Routing` for a whole route."""
    if _use_of(table, options) == "routing" and not table.has("part"):
        table = as_routings(table, Vocabulary(options.columns))
    demote_routes(table, [at for at in table.candidates("route") if not holds_routes(table.cells(at))])
    return table.headers


def likely_use(file: HeldFile, options: ReadOptions) -> str:
    """A field of the settings, if the file holds nothing but such a list. Otherwise `routing`.

    With no header, no role could mend it, so it is refused unless it can be read as it is.
    """
    uses = {_use_of(table, options) for _, tables in _tables(file, options, "") for table in tables}
    if not uses:
        read_shop(file, ReadOptions(**{name: getattr(options, name) for name in FOR_READING}), Notes())
    return uses.pop() if len(uses) == 1 else "routing"


def _use_of(table: Table, options: ReadOptions) -> str:
    if form_of(table, options):
        return "routing"
    if table.has("part"):
        if table.has("cell"):
            return "today"
        # Further columns may be machines.
        return "demand" if table.has(*PART_FACTS) and len(table.left_out()) < 2 else "routing"
    names = [] if (column := table.best("machine")) is None else table.cells(column)
    if not names or len(set(names)) < len(names):
        return "routing"
    return "today" if table.has("department", "cell") and not table.has(*MACHINE_FACTS) else "machines"
