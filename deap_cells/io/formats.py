"""Open or save an instance, and open a design, whatever the format."""

import dataclasses
from collections.abc import Iterable, Mapping

from deap_cells.io.designs import design_in, design_of, open_source
from deap_cells.io.notes import Notes
from deap_cells.io.options import DEFAULT_MAX_PLANS, IdLists, ReadOptions, Source, source_name
from deap_cells.io.readers import read_shop
from deap_cells.io.settings_file import with_settings
from deap_cells.io.shop import StatedShop
from deap_cells.io.starts import start_of
from deap_cells.io.table.values.context import Context
from deap_cells.io.today import with_today
from deap_cells.io.writers import write_shop
from deap_cells.model.changes import Earlier
from deap_cells.model.design import Design
from deap_cells.model.errors import located
from deap_cells.model.instance import Instance, check_is_instance
from deap_cells.storage.files import StrPath


def read(
    source: Source,
    *,
    cells: int | None = None,
    max_parts: int | None = None,
    machine_cost: float | None = None,
    machines: "Source | None" = None,
    demand: "Source | None" = None,
    sum_demand: bool = False,
    columns: Mapping[str, str | list[str]] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
    rows: str | None = None,
    max_plans: int = DEFAULT_MAX_PLANS,
    move_cost: float | None = None,
    shared: str | Iterable[str] | None = None,
    owned: int | None = None,
    buy_nothing: bool = False,
    max_machines: int | None = None,
    max_per_cell: int | None = None,
    today: "Source | None" = None,
    join: "Source | Iterable[Source] | None" = None,
    layout: str | None = None,
    settings: StrPath | None = None,
    form: str | None = None,
    same: IdLists | None = None,
    together: IdLists | None = None,
    apart: IdLists | None = None,
    machines_apart: IdLists | None = None,
    max_work: float | str | None = None,
    operator_time: float | str | None = None,
    blank_times: bool = False,
) -> Instance:
    """Read an instance from `source`: a file, a pandas frame, a 0/1 numpy array, or a bundled name.

    The keywords are the command line's options. Each assumption is told in an AssumptionWarning.

    cells, max_parts, max_machines, max_per_cell, machine_cost, move_cost: replace what the source states.
    shared: the machine types that stand in no cell.
    same: lists of machines that are of one type. A list is a sequence of ids, or a text such as "A,B".
    together, apart, machines_apart: lists of parts, or of machine types, to add to the shop's rules.
    max_work: the most work in a cell, in the operations' unit of time, or as a text such as "40%" or "900h".
    operator_time: the time that one operator offers, likewise. Reports then give operators and takt.
    owned: the copies on the floor, of each type whose count no file states.
    buy_nothing: allow only the owned copies.
    today: today's layout, for reports: a table of machine and department, or a design.
    machines, demand, sum_demand: further tables, and whether to add up a part's rows of demand.
    join: tables that hold more of the routings, and share a column with them.
    columns: maps a role to its header, as in `{"part": "Teil"}`.
    sheet, encoding, decimal, time_unit, rows, form: settle what a table leaves open.
    blank_times: take a blank time for 0, and do not refuse it.
    layout: another name for `form`.
    max_plans: the most plans to make of a part's alternative machines.
    settings: a file from `deap-cells check --save-settings`, which supplies the keywords that are not given.
    """
    form = form or layout
    given, notes = dict(locals()), Notes()
    given = given if settings is None else with_settings(given, settings)
    options = ReadOptions(**{field.name: given[field.name] for field in dataclasses.fields(ReadOptions)})
    shop = with_today(read_shop(source, options, notes), options, notes)
    with located(source_name(source)):
        instance = shop.instance(notes, given["cells"], given["max_parts"])
    notes.warn()
    return instance


def read_matrix(source: Source) -> Instance:
    """For a grouping, which needs neither a number of cells nor their size."""
    notes = Notes()
    shop = read_shop(source, ReadOptions(), notes)
    with located(source_name(source)):
        instance = shop.matrix(notes)
    notes.warn()
    return instance


def write(instance: Instance, path: StrPath) -> None:
    """Save `instance` in the format of the extension of `path`. Refuse a format that would lose anything."""
    check_is_instance(instance)
    write_shop(StatedShop.of(instance), path)


def read_design(source: Source, instance: Instance) -> Design:
    """Read a design of `instance` from `source`: a saved result, or a table of part, plan and cell."""
    check_is_instance(instance)
    context = Context(ReadOptions(), notes := Notes())
    with located(source_name(source)):
        design = design_of(design_in(open_source(source, context), instance.parts, context), instance, notes)
    notes.warn()
    return design


def read_start(source: Source, instance: Instance) -> Earlier:
    """As `read_design`, but the design may be of an earlier version of the shop."""
    context = Context(ReadOptions(), notes := Notes())
    with located(source_name(source)):
        start = start_of(design_in(open_source(source, context), instance.parts, context), instance, notes)
    notes.warn()
    return start
