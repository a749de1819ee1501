"""Read a shop from grids: find its routings, its lists and its settings."""

from dataclasses import replace
from typing import Any, NamedTuple

from deap_cells.io.notes import Notes, some
from deap_cells.io.options import ReadOptions, Source, source_name
from deap_cells.io.shop import StatedShop
from deap_cells.io.table.assembly import assemble, check_listed
from deap_cells.io.table.finding.search import tables_in
from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.layouts.lists import read_demand_list, read_machine_list
from deap_cells.io.table.layouts.matrix import check_not_faulty_matrix, read_matrix
from deap_cells.io.table.layouts.recognition import layout_of, wide_layout_of
from deap_cells.io.table.layouts.routings import Routings
from deap_cells.io.table.layouts.settings import read_settings
from deap_cells.io.table.opening.delimited import DELIMITERS
from deap_cells.io.table.opening.grid import Grid
from deap_cells.io.table.opening.sources import grids_of
from deap_cells.io.table.roles.headers import CHOSEN
from deap_cells.io.table.values.context import Context
from deap_cells.io.table.values.facts import MACHINE_FACTS, PART_FACTS
from deap_cells.io.table.values.names import natural_order
from deap_cells.io.table.writing.template import GUIDE_SHEET
from deap_cells.model.errors import InputError, located, unknown_name
from deap_cells.model.records import Plan
from deap_cells.model.wording import quoted


class _Lists(NamedTuple):
    machines: list[Table]
    demand: list[Table]


def read_tables(grids: list[Grid], options: ReadOptions, notes: Notes) -> StatedShop:
    context = Context(options, notes)
    if not any(grid.rows for grid in grids):
        raise InputError("is empty")
    if delimiter := grids[0].delimiter:
        notes.say(f"Fields are separated by {DELIMITERS.get(delimiter) or quoted(delimiter)}")
    by_sheet = {grid.sheet: tables_in(grid, context.vocabulary, notes) for grid in grids}
    tables = [table for own in by_sheet.values() for table in own]
    wanted = _wanted_grids(grids, options.sheet)
    main = _main_table([table for grid in wanted for table in by_sheet[grid.sheet]])
    lists = _lists([table for table in tables if table is not main], context)
    _check_named_columns([*tables, *lists.machines, *lists.demand], context)
    settings: dict[str, Any] = {}
    for table in tables:
        if table is main or not table.has("part", "machine"):
            settings |= read_settings(table, context)

    own_grids = [grid for grid in wanted if main in by_sheet[grid.sheet]] or wanted
    routings, main_sheet = _read_routings(main, own_grids, tables, context)
    plans = routings.plans(context)
    machines = _read_lists(lists, plans, routings.machines, context)
    _tell_unused(by_sheet, main_sheet, notes)
    return assemble(plans, machines, settings, context)


def _read_lists(
    lists: _Lists, plans: dict[str, tuple[Plan, ...]], declared: list[str], context: Context
) -> list[str]:
    """Return every machine: those listed, then those declared, then the rest in natural order."""
    visited = {step.machine for own in plans.values() for plan in own for step in plan.operations}
    needed = dict.fromkeys(sorted(visited, key=natural_order))
    context.facts.overruled.clear()
    for table in lists.demand:
        read_demand_list(table, context, plans)
    listed = [name for table in lists.machines for name in read_machine_list(table, context, needed)]
    if listed:
        check_listed("machine", needed, dict.fromkeys(listed), "is not in the machine list")
    return list(dict.fromkeys([*listed, *declared, *needed]))


def _tell_unused(by_sheet: dict[str, list[Table]], main_sheet: str, notes: Notes) -> None:
    unused = []
    for sheet, tables in by_sheet.items():
        if any(table.used for table in tables):
            for table in tables:
                if table.rows and not table.used:
                    notes.assume(table.at("the table under this header is left out", table.header_row))
        elif sheet != main_sheet and sheet != GUIDE_SHEET:
            unused.append(sheet)
    if unused:
        notes.assume(f"these sheets are left out: {some(unused, 12)}")


def _wanted_grids(grids: list[Grid], sheet: str | None) -> list[Grid]:
    if sheet is None or not grids[0].sheet:
        return grids
    wanted = [grid for grid in grids if grid.sheet.strip().casefold() == sheet.strip().casefold()]
    if not wanted:
        raise unknown_name("sheet", sheet, (grid.sheet for grid in grids))
    return wanted


def _main_table(tables: list[Table]) -> Table | None:
    """The one table of routings."""
    rivals = list(filter(layout_of, tables)) or list(filter(wide_layout_of, tables))
    if len(rivals) > 1:
        first, second = rivals[:2]
        if first.place == second.place:
            cause = f"this header differs from that in row {first.header_row}; keep one table of routings"
            raise second.fault(cause, second.header_row)
        raise InputError(f"{first.place} and {second.place} both hold routings; choose one with --sheet")
    return rivals[0] if rivals else None


def _read_routings(
    main: Table | None, grids: list[Grid], tables: list[Table], context: Context
) -> tuple[Routings, str]:
    """The routings, and the name of their sheet."""
    if main is not None and (layout := layout_of(main)):
        _tell_unpinned(main, context)
        return layout(main, context), grids[0].sheet
    for grid in grids:
        if routings := read_matrix(grid, context):
            return routings, grid.sheet
    if main is not None and (layout := wide_layout_of(main)):
        return layout(main, context), grids[0].sheet
    if not any(table.has("part") for table in tables):
        check_not_faulty_matrix(grids[0])
    for table in sorted(tables, key=lambda table: (bool(table.rows), -len(table.rows))):
        table.require("part")
        table.require("machine")
    first = max(grids[0].rows[:10], key=lambda row: sum(map(bool, row.cells)))
    held = some(list(filter(None, first.cells)), 8)
    raise InputError(
        f"no header names the parts and machines: row {first.number} holds {held}; "
        "name them with --column part=HEADER --column machine=HEADER"
    )


def _tell_unpinned(table: Table, context: Context) -> None:
    for column in table.candidates("cell"):
        if table.headers[column].rank == 0:
            name = table.headers[column].text
            context.notes.assume(f'{quoted(name)} does not pin parts to cells (--column pin="{name}")')


def _is_machine_list(table: Table) -> bool:
    return table.has("machine") and not table.has("part")


def _lists(tables: list[Table], context: Context) -> _Lists:
    """The lists beside the routings, or in their place those that options name."""
    options = context.options
    machines = [table for table in tables if _is_machine_list(table) and table.has(*MACHINE_FACTS)]
    demand = [
        table for table in tables if table.has("part") and table.has(*PART_FACTS) and not layout_of(table)
    ]
    if options.machines is not None:
        machines = [_named_list(options.machines, "machine", MACHINE_FACTS, context)]
    if options.demand is not None:
        demand = [_named_list(options.demand, "part", PART_FACTS, context)]
    for names, role, own in ((context.machines, "machine", machines), (context.parts, "part", demand)):
        for table in own:
            names.list_all(table.cells(table.require(role)))
    context.has_demand_list = any(table.has("volume") for table in demand)
    return _Lists(machines, demand)


def _named_list(source: Source, key: str, roles: tuple[str, ...], context: Context) -> Table:
    """The list in a further file, whose columns overrule those beside the routings."""
    name = source_name(source)
    with located(name):
        grids = grids_of(source, replace(context.options, sheet=None), context.notes)
    tables = [table for grid in grids for table in tables_in(grid, context.vocabulary, context.notes, name)]
    keyed = [table for table in tables if (_is_machine_list(table) if key == "machine" else table.has(key))]
    fitting = [table for table in keyed if table.has(*roles)]
    fitting = [table for table in fitting if not layout_of(table)] or fitting
    if not keyed:
        raise InputError(f"{name}: is not a list with a {key} column; name it with --column {key}=HEADER")
    if not fitting:
        keyed[0].require(roles[0])
    if len(fitting) > 1:
        raise InputError(f"{fitting[0].place} and {fitting[1].place} could both be the list; keep one")
    context.facts.overruled |= {role for role in roles if fitting[0].has(role)}
    return fitting[0]


def _check_named_columns(tables: list[Table], context: Context) -> None:
    """Refuse a --column that no table has. Some roles may be those of a design, or of today's layout."""
    found = {header.role for table in tables for header in table.headers if header.rank == CHOSEN}
    for text, role in context.vocabulary.named.items():
        if role not in found and role not in ("cell", "department", "sent_out") and tables:
            headers = dict.fromkeys(
                header.text for table in tables for header in table.headers if header.text
            )
            raise InputError(f"--column {role}: there is no column {quoted(text)} among {some(headers, 12)}")
