"""Open a design, from a saved result or a part-to-cell table, and fit it to a shop."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from deap_cells.io.notes import Notes, some
from deap_cells.io.options import ReadOptions, Source, is_path
from deap_cells.io.readers import is_json
from deap_cells.io.result_json import design_from_document, embedded_instance
from deap_cells.io.shop import StatedShop
from deap_cells.io.table.layouts.placements import Placement, read_placement_rows
from deap_cells.io.table.opening.sources import grids_of, grids_of_content
from deap_cells.io.table.values.context import Context
from deap_cells.io.table.values.names import key_of, natural_order
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError, located
from deap_cells.model.instance import Instance
from deap_cells.model.records import Part
from deap_cells.model.wording import amount, counted, quoted, suggestion
from deap_cells.storage import documents
from deap_cells.storage.files import read_bytes

# A result's JSON document, or a table's rows.
SavedDesign = dict[str, Any] | list[Placement]


def open_design(source: Source, parts: Iterable[Part], options: ReadOptions, notes: Notes) -> SavedDesign:
    if is_path(source):
        content = read_bytes(source)
        if is_json(Path(source), content):
            return documents.parse(content)
        grids = grids_of_content(content, options, notes)
    else:
        grids = grids_of(source, options, notes)
    return read_placement_rows(grids, {part.id for part in parts}, Context(options, notes))


def design_of(saved: SavedDesign, instance: Instance, notes: Notes) -> Design:
    if isinstance(saved, dict):
        return design_from_document(saved, instance)
    cells = _cell_numbers((row.cell for row in saved), instance.cells, notes)
    parts = {part.id: part for part in instance.parts}
    matcher = _Matcher(parts)
    chosen: dict[str, tuple[Placement, int]] = {}
    plans: dict[str, str] = {}
    for row in saved:
        with located(row.place):
            part = matcher.find(row.part, "part", "the shop")
            first, cell = chosen.setdefault(part, (row, cells[row.cell]))
            if cell != cells[row.cell]:
                raise InputError(f"part {quoted(part)} is in another cell in {first.place}")
            if row.plan:
                own = _Matcher(plan.id for plan in parts[part].plans)
                plan = own.find(row.plan, "plan", f"part {quoted(part)}")
                if plans.setdefault(part, plan) != plan:
                    raise InputError(f"part {quoted(part)} has another plan in {first.place}")
    _tell_first_plans([parts[part] for part in chosen if part not in plans], notes)
    assignments = (
        (part, plans.get(part, parts[part].plans[0].id), cell) for part, (_, cell) in chosen.items()
    )
    return Design.from_assignments(instance, assignments)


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
        if machine_cost is None:
            shop = _with_prices_of(solved, shop, notes)
    if cells is None and "cells" not in shop.settings:
        pins = (part.cell or 1 for part in shop.parts)
        shop = shop.stating(cells=max(_cells_in(saved), *pins))
    return shop.stating(max_parts_per_cell=shop.settings.get("max_parts_per_cell"))


def _with_cells_of(solved: Instance, shop: StatedShop, notes: Notes) -> StatedShop:
    """A limit that the shop states for this many cells holds."""
    if shop.settings.get("cells") != solved.cells or "max_parts_per_cell" not in shop.settings:
        notes.assume(f"the {counted(solved.cells, 'cell')} and their size are as in the result (--max-parts)")
        return shop.stating(cells=solved.cells, max_parts_per_cell=solved.max_parts_per_cell)
    if shop.settings["max_parts_per_cell"] != solved.max_parts_per_cell:
        notes.assume("the shop's size limit holds, though the result was solved with another (--max-parts)")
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


def _cells_in(saved: SavedDesign) -> int:
    if isinstance(saved, dict):
        rows = saved.get("assignments")
        cells = [row.get("cell") for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []
        return max((cell for cell in cells if type(cell) is int), default=1)
    labels = {key_of(row.cell) for row in saved}
    return max(map(int, labels), default=1) if _are_numbers(labels, 2 * len(labels)) else len(labels)


def _are_numbers(labels: Iterable[str], most: int) -> bool:
    return all(label.isdecimal() and len(label) < 9 and 1 <= int(label) <= most for label in labels)


def _cell_numbers(texts: Iterable[str], cells: int, notes: Notes) -> dict[str, int]:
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


class _Matcher:
    """Finds an id from its spelling, even if a spreadsheet has dropped its leading zeros."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = dict.fromkeys(ids)
        self.near: dict[str, list[str]] = {}
        for name in self.ids:
            key = key_of(name)
            for spelling in {key, key.lstrip("0") if key.isdecimal() else key}:
                self.near.setdefault(spelling, []).append(name)

    def find(self, text: str, kind: str, owner: str) -> str:
        matches = [text] if text in self.ids else self.near.get(key_of(text), [])
        if len(matches) > 1:
            raise InputError(f"{kind} {quoted(text)} could be any of {some(matches)}")
        if not matches:
            raise InputError(f"{owner} has no {kind} {quoted(text)}{suggestion(text, list(self.ids)[:2000])}")
        return matches[0]
