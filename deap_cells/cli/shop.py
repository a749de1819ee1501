"""The options that say how to read a shop, shared by every command that takes an INSTANCE."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

import msgspec
import typer

from deap_cells.cli.options import flag
from deap_cells.cli.streams import warn
from deap_cells.grouping.model import Grouping
from deap_cells.io.notes import Notes
from deap_cells.io.options import DEFAULT_MAX_PLANS, ReadOptions
from deap_cells.io.shop import StatedShop
from deap_cells.model.checks import check_count
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError, located
from deap_cells.model.instance import Instance
from deap_cells.model.validation import MAX_CELLS
from deap_cells.model.wording import quoted

MAX_CELL_COUNTS = 100
_FOR_DESIGNS = (
    *("max_parts", "machine_cost", "max_machines", "max_per_cell", "move_cost"),
    *("shared", "owned", "buy_nothing", "today"),
    *("together", "apart", "machines_apart", "max_work", "operator_time"),
)

InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A JSON file, table, workbook or matrix, or a bundled name such as moon-yi-15.",
    ),
]


@dataclass(frozen=True)
class ShopOptions:
    cells: Annotated[str | None, flag("N", "Number of cells. `solve` also takes a range: 2-8.")] = None
    max_parts: Annotated[int | None, flag("N", "Most parts in one cell.")] = None
    machine_cost: Annotated[float | None, flag("X", "Price of one copy of every machine.")] = None
    max_machines: Annotated[int | None, flag("N", "Most machines in one cell.")] = None
    max_per_cell: Annotated[int | None, flag("N", "Most copies of any one machine in a cell.")] = None
    move_cost: Annotated[
        float | None, flag("X", "Let parts leave their cell, at X per piece and operation.")
    ] = None
    shared: Annotated[list[str] | None, flag("NAME", "A machine that serves all cells. Can be repeated.")] = (
        None
    )
    owned: Annotated[int | None, flag("N", "Copies on the floor, where no file states them.")] = None
    buy_nothing: Annotated[
        bool, typer.Option("--buy-nothing", help="Use only the machines that are owned.")
    ] = False
    same: Annotated[list[str] | None, flag("A,B", "Machines of one type. Can be repeated.")] = None
    together: Annotated[list[str] | None, flag("A,B", "Parts that share a cell. Can be repeated.")] = None
    apart: Annotated[list[str] | None, flag("A,B", "Parts of which no two share a cell. Likewise.")] = None
    machines_apart: Annotated[list[str] | None, flag("A,B", "Machine types, likewise.")] = None
    max_work: Annotated[str | None, flag("X", "Most work in one cell, such as 900h or 40%.")] = None
    operator_time: Annotated[str | None, flag("X", "What one operator offers, such as 1600h.")] = None
    today: Annotated[str | None, flag("FILE", "Today's layout: machine and department, or a design.")] = None
    machines: Annotated[str | None, flag("FILE", "Machine list: price, capacity, owned, rate.")] = None
    demand: Annotated[str | None, flag("FILE", "Demand list: part, volume.")] = None
    sum_demand: Annotated[
        bool, typer.Option("--sum-demand", help="Add up a part's rows in the demand list.")
    ] = False
    blank_times: Annotated[
        bool, typer.Option("--blank-times", help="Take a blank time for 0, and do not refuse it.")
    ] = False
    join: Annotated[list[str] | None, flag("FILE", "A table with more of the routings. Can be repeated.")] = (
        None
    )
    column: Annotated[
        list[str] | None, flag("ROLE=HEADER", "Name a column, as in part=Teil. Can be repeated.")
    ] = None
    sheet: Annotated[str | None, flag("NAME", "The sheet that holds the routings.")] = None
    encoding: Annotated[str | None, flag("NAME", "Encoding of text files, such as cp1250.")] = None
    decimal: Annotated[str | None, flag("point|comma", "The decimal mark.")] = None
    time_unit: Annotated[str | None, flag("s|min|h", "Unit of times whose header states none.")] = None
    rows: Annotated[
        str | None,
        flag("parts|machines|N", "What the rows of a matrix are. On a floor, the most rows of a cell."),
    ] = None
    form: Annotated[
        str | None, flag("steps|machines", "What the columns of a wide table are.", "--form", "--layout")
    ] = None
    settings: Annotated[str | None, flag("FILE", "Options that `check --save-settings` saved.")] = None
    max_plans: Annotated[int, flag("N", "Most plans to make of a part's alternative machines.")] = (
        DEFAULT_MAX_PLANS
    )

    def __post_init__(self) -> None:
        if self.max_parts is not None:
            check_count("--max-parts", self.max_parts, least=1)

    def inputs(self, *sources: str | None) -> list[str | None]:
        """Every file that is read, and so must not be written."""
        return [*sources, self.machines, self.demand, self.today, self.settings, *(self.join or ())]

    def cell_counts(self) -> list[int]:
        """The counts that --cells names, in rising order: none, one, or those of a range."""
        if self.cells is None:
            return []
        found = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:-\s*([0-9]{1,18})\s*)?", self.cells)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise InputError(
                f"--cells must be a whole number, or a range such as 2-8, not {quoted(self.cells)}"
            )
        first, last = int(found[1]), int(found[2] or found[1])
        for count in (first, last):
            check_count("--cells", count, least=1, most=MAX_CELLS)
        check_count("the number of counts in --cells", last - first + 1, most=MAX_CELL_COUNTS)
        return list(range(first, last + 1))

    def cell_count(self) -> int | None:
        """The count that --cells names, for a command that takes no range."""
        counts = self.cell_counts()
        if len(counts) > 1:
            raise InputError(f"--cells must be one number here, not the range {self.cells}")
        return counts[0] if counts else None

    def keywords(self) -> dict[str, Any]:
        """Those of `deap_cells.read`, but for `cells`."""
        columns: dict[str, Any] = {}
        for pair in self.column or ():
            role, _, header = pair.partition("=")
            if not header:
                raise InputError(f"--column must be ROLE=HEADER, as in part=Teil, not {quoted(pair)}")
            columns.setdefault(role, []).append(header)
        own = {name: it for name, it in vars(self).items() if name not in ("cells", "column", "settings")}
        return own | {"columns": columns}

    def with_saved(self) -> "ShopOptions":
        if self.settings is None:
            return self
        from deap_cells.io.settings_file import with_settings

        merged = with_settings(self.keywords() | {"cells": self.cells}, self.settings)
        column = [f"{role}={text}" for role, texts in merged.pop("columns").items() for text in texts]
        cells = None if (count := merged.pop("cells")) is None else str(count)
        return ShopOptions(cells=cells, column=column, settings=self.settings, **merged)

    def read_options(self) -> ReadOptions:
        return ReadOptions(**{name: it for name, it in self.keywords().items() if name != "max_parts"})

    def stated(self, source: str, notes: Notes) -> StatedShop:
        from deap_cells.io.readers import read_shop
        from deap_cells.io.today import with_today

        options = self.read_options()
        return with_today(read_shop(source, options, notes), options, notes)

    def load(self, source: str) -> Instance:
        """Read a shop, and say on standard error what was assumed."""
        self.cell_count()
        return self.load_each(source)[0]

    def load_each(self, source: str) -> list[Instance]:
        """As `load`, with an instance for each count in --cells."""
        counts: Sequence[int | None] = self.cell_counts() or [None]
        with telling() as notes:
            shop = self.stated(source, notes)
            # Each count's report holds only its own assumptions.
            own_notes = [Notes(assumptions=notes.assumptions.copy()) for _ in counts]
            with located(source):
                pairs = zip(counts, own_notes, strict=True)
                instances = [
                    shop.instance(own, count, self.max_parts, sweep=len(counts) > 1) for count, own in pairs
                ]
            for assumption in (assumption for own in own_notes for assumption in own.assumptions):
                notes.assume(assumption)
        return instances

    def load_matrix(self, source: str) -> Instance:
        """Read a shop to group."""
        with telling() as notes:
            return self._matrix(self.stated(source, notes), source, notes)

    def _matrix(self, shop: StatedShop, source: str, notes: Notes, *also_unused: str) -> Instance:
        given = (
            name
            for name in (*_FOR_DESIGNS, *also_unused)
            if getattr(self, name) is not getattr(ShopOptions, name)
        )
        if flags := ", ".join(f"--{name.replace('_', '-')}" for name in given):
            warn(f"Not used for a grouping: {flags}")
        with located(source):
            return shop.matrix(notes)

    def load_with_design(self, source: str, design_source: str) -> Design | Grouping:
        """Read a design with its shop. What neither the shop nor an option states comes from the design."""
        from deap_cells.grouping.files import grouping_of, is_grouping
        from deap_cells.io.designs import design_in, design_of, open_source, shop_for
        from deap_cells.io.table.values.context import Context

        options, cells = self.read_options(), self.cell_count()
        with telling() as notes:
            shop = self.stated(source, notes)
            with located(design_source):
                opened = open_source(design_source, context := Context(options, notes))
            if is_grouping(opened):
                instance = self._matrix(shop, source, notes, "cells")
                with located(design_source):
                    return grouping_of(opened, instance, context)
            with located(design_source):
                saved = design_in(opened, shop.parts, context)
                shop = shop_for(
                    saved, shop, notes, cells=cells, max_parts=self.max_parts, machine_cost=self.machine_cost
                )
            with located(source):
                instance = shop.instance(notes, cells, self.max_parts)
            with located(design_source):
                design = design_of(saved, instance, notes)
            instance.with_background(
                msgspec.structs.replace(instance.background, assumptions=tuple(notes.assumptions))
            )
            return design


@contextmanager
def telling() -> Iterator[Notes]:
    """Collect notes, and print them in brief if the block succeeds. `check` prints them all."""
    notes = Notes()
    yield notes
    for line in notes.brief_lines():
        warn(line)
