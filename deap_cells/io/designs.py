"""Open a design, from a saved result or a part-to-cell table, and fit it to a shop."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from deap_cells.io.machine_types import machine_matcher
from deap_cells.io.notes import Notes, some
from deap_cells.io.options import Source, content_of, source_name
from deap_cells.io.readers import is_json
from deap_cells.io.result_json import design_from_document, embedded_instance
from deap_cells.io.shop import StatedShop
from deap_cells.io.table.finding.search import tables_in
from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.forms.departments import Departments, read_departments
from deap_cells.io.table.forms.placements import Placement, read_placement_rows
from deap_cells.io.table.opening.sources import grids_of, grids_of_content
from deap_cells.io.table.values.context import Context
from deap_cells.io.table.values.names import Matcher, natural_order
from deap_cells.io.table.values.spelling import key_of
from deap_cells.model.design import Assignment, Design, Slot
from deap_cells.model.errors import InputError, located
from deap_cells.model.instance import Instance
from deap_cells.model.records import Part
from deap_cells.model.wording import amount, counted, quoted
from deap_cells.storage import documents

# A result's JSON document, or a table's rows.
SavedDesign = dict[str, Any] | list[Placement]
# A JSON document, or the tables of a file.
Opened = dict[str, Any] | list[Table]


def open_source(source: Source, context: Context) -> Opened:
    """It reads the source once, since that may be a pipe."""
    options, notes = context.options, context.notes
    if (content := content_of(source)) is None:
        grids = grids_of(source, options, notes)
    elif is_json(Path(source_name(source)), content):
        return documents.parse(content)
    else:
        grids = grids_of_content(content, options, notes)
    return [table for grid in grids for table in tables_in(grid, context.vocabulary, notes)]


def layout_in(opened: Opened, parts: Iterable[Part], context: Context) -> SavedDesign | Departments:
    """A design, or a table that places machines and no parts."""
    if isinstance(opened, list) and opened and not any(table.has("part") for table in opened):
        return read_departments(next((it for it in opened if it.has("department", "cell")), opened[0]))
    return design_in(opened, parts, context)


def design_in(opened: Opened, parts: Iterable[Part], context: Context) -> SavedDesign:
    return opened if isinstance(opened, dict) else placements_in(opened, parts, context)


def placements_in(tables: list[Table], parts: Iterable[Part], context: Context) -> list[Placement]:
    return read_placement_rows(tables, {part.id: part for part in parts}, context)


def design_of(saved: SavedDesign, instance: Instance, notes: Notes) -> Design:
    """Where parts may move and the design does not say what is sent out, the cheapest choice is taken."""
    if isinstance(saved, dict):
        design, is_stated = design_from_document(saved, instance), "sent_out" in saved
    else:
        design, is_stated = (
            _design_of_rows(saved, instance, notes),
            any(row.sent_out is not None for row in saved),
        )
    if is_stated or not instance.allows_moves:
        return design
    from deap_cells.exact.sending import cheapest_sending

    design = cheapest_sending(design)
    choice = _slots_text(design.sent_out)
    notes.assume(f"the design does not say what is sent out, so that is the cheapest choice: {choice}")
    return design


def _slots_text(slots: Iterable[Slot]) -> str:
    return some([f"{machine} of cell {cell}" for machine, cell in slots]) or "nothing"


def _design_of_rows(rows: list[Placement], instance: Instance, notes: Notes) -> Design:
    cells = cell_numbers((row.cell for row in rows if row.cell), instance.cells, notes)
    assignments = plans_and_cells(rows, instance, cells, notes)
    parts, machines = Matcher(part.id for part in instance.parts), machine_matcher(instance.machines)
    listed: set[tuple[str, Slot]] = set()
    for row in (row for row in rows if row.cell and row.sent_out):
        with located(row.place):
            part = parts.find(row.part, "part", "the shop")
            listed |= {
                (part, Slot(name, cells[row.cell])) for name in _machines_in(str(row.sent_out), machines)
            }
    design = Design.from_assignments(instance, assignments, sorted({slot for _, slot in listed}))
    _tell_whole_slots(design, listed, notes)
    return design


def plans_and_cells(
    rows: list[Placement], instance: Instance, cells: dict[str, int], notes: Notes
) -> list[Assignment]:
    """One for each part that the rows name."""
    parts = {part.id: part for part in instance.parts}
    matcher = Matcher(parts)
    chosen: dict[str, tuple[Placement, int | None]] = {}
    plans: dict[str, str] = {}
    for row in rows:
        with located(row.place):
            part = matcher.find(row.part, "part", "the shop")
            first, cell = chosen.setdefault(part, (row, cells.get(row.cell)))
            if cell != cells.get(row.cell):
                raise InputError(f"part {quoted(part)} is in another cell in {first.place}")
            if row.plan:
                plan = Matcher(plan.id for plan in parts[part].plans).find(
                    row.plan, "plan", f"part {quoted(part)}"
                )
                if plans.setdefault(part, plan) != plan:
                    raise InputError(f"part {quoted(part)} has another plan in {first.place}")
    _tell_first_plans([parts[part] for part in chosen if part not in plans], notes)
    return [
        Assignment(part, plans.get(part, parts[part].plans[0].id), cell) for part, (_, cell) in chosen.items()
    ]


def _machines_in(text: str, machines: Matcher) -> Iterator[str]:
    """Names are separated by semicolons, and may hold them too."""
    pieces = text.split(";")
    while pieces:
        joined = (";".join(pieces[:count]).strip() for count in range(len(pieces), 1, -1))
        name = next((name for name in joined if name in machines.ids), pieces[0].strip())
        pieces = pieces[name.count(";") + 1 :]
        if name:
            yield machines.find(name, "machine", "the shop")


def _tell_whole_slots(design: Design, listed: set[tuple[str, Slot]], notes: Notes) -> None:
    rows = zip(design.assignments, design.sent_out_by_part, strict=True)
    sent = [(item.part, Slot(name, item.cell or 0)) for item, names in rows for name in names]
    if mixed := dict.fromkeys(slot for part, slot in sent if (part, slot) not in listed):
        notes.assume(
            f"a cell sends out all of a machine's work or none, so it sends out all on {_slots_text(mixed)}"
        )


def shop_for(
    saved: SavedDesign,
    shop: StatedShop,
    notes: Notes,
    *,
    cells: int | None,
    max_parts: int | None,
    machine_cost: float | None,
) -> StatedShop:
    """The shop, with what neither it nor an option states taken from the design. It assumes no size limit."""
    if isinstance(saved, dict) and "instance" in saved:
        solved = embedded_instance(saved)
        if cells in (None, solved.cells):
            shop = _with_cells_of(solved, shop, notes if max_parts is None else Notes())
        shop = _with_machine_limit_of(solved, shop, notes)
        if machine_cost is None:
            shop = _with_prices_of(solved, shop, notes)
    if cells is None and "cells" not in shop.settings:
        pins = (part.cell or 1 for part in shop.parts)
        shop = shop.stating(cells=max(cells_in(saved), *pins))
    return shop.stating(max_parts_per_cell=shop.settings.get("max_parts_per_cell"))


def _with_cells_of(solved: Instance, shop: StatedShop, notes: Notes) -> StatedShop:
    """A limit that the shop states for this many cells holds."""
    if shop.settings.get("cells") != solved.cells or "max_parts_per_cell" not in shop.settings:
        notes.assume(f"the {counted(solved.cells, 'cell')} and their size are as in the result (--max-parts)")
        return shop.stating(cells=solved.cells, max_parts_per_cell=solved.max_parts_per_cell)
    if shop.settings["max_parts_per_cell"] != solved.max_parts_per_cell:
        notes.assume("the shop's size limit holds, though the result was solved with another (--max-parts)")
    return shop


def _with_machine_limit_of(solved: Instance, shop: StatedShop, notes: Notes) -> StatedShop:
    if shop.allows_moves and solved.max_machines_per_cell and "max_machines_per_cell" not in shop.settings:
        notes.assume(
            f"a cell holds at most {solved.max_machines_per_cell} machines, as in the result (--max-machines)"
        )
        return shop.stating(max_machines_per_cell=solved.max_machines_per_cell)
    return shop


def _with_prices_of(solved: Instance, shop: StatedShop, notes: Notes) -> StatedShop:
    """Prices that the shop states hold."""
    prices = [machine.cost for machine in solved.machines]
    uniform = len(set(prices)) == 1
    if (
        not shop.priced
        and uniform
        and solved.machines == shop.priced_at(prices[0]).machines != shop.costed().machines
    ):
        notes.assume(f"every machine costs {amount(prices[0])}, as in the result (--machine-cost)")
        return shop.priced_at(prices[0])
    if prices != [machine.cost for machine in shop.machines]:
        notes.assume(
            "the shop's prices hold, though the result was solved with others (--machine-cost, --machines)"
        )
    return shop


def cells_in(saved: SavedDesign) -> int:
    if isinstance(saved, dict):
        rows = saved.get("assignments")
        cells = [row.get("cell") for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []
        return max((cell for cell in cells if type(cell) is int), default=1)
    labels = {key_of(row.cell) for row in saved if row.cell}
    return max(map(int, labels), default=1) if _are_numbers(labels, 2 * len(labels)) else len(labels)


def _are_numbers(labels: Iterable[str], most: int) -> bool:
    return all(label.isdecimal() and len(label) < 9 and 1 <= int(label) <= most for label in labels)


def cell_numbers(texts: Iterable[str], cells: int, notes: Notes) -> dict[str, int]:
    """Labels that are the shop's cell numbers stay. Any others are numbered in their natural order."""
    keys = {text: key_of(text) for text in texts}
    if _are_numbers(keys.values(), cells):
        return {text: int(key) for text, key in keys.items()}
    spellings = {key: text for text, key in reversed(keys.items())}
    numbers = {key: number for number, key in enumerate(sorted(spellings, key=natural_order), 1)}
    if len(numbers) > cells:
        labels = some([spellings[key] for key in numbers], 12)
        raise InputError(f"has {len(numbers)} cells ({labels}), but the shop has {cells}; give --cells")
    notes.assume(
        f"the cells are numbered {some([f'{spellings[key]} = {n}' for key, n in numbers.items()], 12)}"
    )
    return {text: numbers[key] for text, key in keys.items()}


def _tell_first_plans(parts: list[Part], notes: Notes) -> None:
    if undecided := [part.id for part in parts if len(part.plans) > 1]:
        notes.assume(f"parts for which the design names no plan follow their first: {some(undecided)}")
