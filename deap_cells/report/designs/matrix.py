"""The part-machine matrix in the file's order and by cell, laid out for the page and the plots alike."""

import unicodedata
from collections import defaultdict
from typing import NamedTuple

from deap_cells.model.instance import Instance
from deap_cells.model.traffic import SHARED_AREA
from deap_cells.model.view import DesignView
from deap_cells.report.wording import shortened

# Larger matrices lose their labels, and neighbours share a mark so that at most MOST_MARKS fit on a side.
MOST_LABELS = 100
MOST_MARKS = 250


class Block(NamedTuple):
    """A cell's rectangle, or the shared area's, in marks."""

    cell: int
    left: float
    top: float
    width: float
    height: float


class Matrix(NamedTuple):
    """A row for each part and a column for each machine. The labels are empty if there are too many.

    `marks` holds the (column, row) of each kind: `before`, `home`, `duplicate` or `outside`.
    """

    columns: int
    rows: int
    machine_labels: list[str]
    part_labels: list[str]
    marks: dict[str, list[tuple[int, int]]]
    blocks: list[Block]


def before_and_after(view: DesignView) -> tuple[Matrix, Matrix]:
    """The chosen plans in the shop's own order; then by cell, with a column for each copy's place."""
    parts: list[str] = []
    kinds: dict[tuple[int, str], str] = {}
    blocks = []
    for cell in view.used_cells:
        blocks.append(Block(cell.cell, len(kinds), len(parts), len(cell.machines), len(cell.parts)))
        for use in sorted(cell.machines, key=lambda use: (use.duplicate, -use.users)):
            kinds[cell.cell, use.machine] = "duplicate" if use.duplicate else "home"
        parts += cell.parts
    if view.shared_area:
        blocks.append(Block(SHARED_AREA, len(kinds), 0, len(view.shared_area), len(parts)))
    columns = [*kinds, *((SHARED_AREA, name) for name in view.shared_area)]
    made = [route for route in view.routes if route.cell]
    new_row, new_column = ({key: index for index, key in enumerate(keys)} for keys in (parts, columns))
    old_column = {row.machine: index for index, row in enumerate(view.plant)}
    after: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    before = []
    for row, route in enumerate(made):
        for slot in zip(route.places, route.machines, strict=True):
            before.append((old_column[slot[1]], row))
            after[kinds[slot] if slot[0] == route.cell else "outside"].append(
                (new_column[slot], new_row[route.part])
            )
    labelled = max(len(parts), len(columns)) <= MOST_LABELS
    return (
        fitted(list(old_column), [route.part for route in made], {"before": before}, [], labelled),
        fitted([machine for _, machine in columns], parts, after, blocks, labelled),
    )


def of_shop(shop: Instance) -> Matrix:
    """Every machine type that any plan of a part visits."""
    visits = [
        (shop.machine_index[step.machine], row)
        for row, part in enumerate(shop.parts)
        for plan in part.plans
        for step in plan.operations
    ]
    labelled = max(len(shop.parts), len(shop.machines)) <= MOST_LABELS
    return fitted(list(shop.machine_index), [it.id for it in shop.parts], {"before": visits}, [], labelled)


def text_width(labels: list[str]) -> float:
    """A generous guess at the widest label, in units of the font's size."""

    def width(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MW":
            return 1.0
        return 0.7 if character.isupper() else 0.6

    return max((sum(map(width, label)) for label in labels), default=0.0)


def fitted(
    machines: list[str],
    parts: list[str],
    marks: dict[str, list[tuple[int, int]]],
    blocks: list[Block],
    labelled: bool,
) -> Matrix:
    width, height = max(len(machines), 1), max(len(parts), 1)
    columns, rows = min(width, MOST_MARKS), min(height, MOST_MARKS)
    across, down = columns / width, rows / height
    return Matrix(
        columns,
        rows,
        [shortened(name, 32) for name in machines] if labelled else [],
        [shortened(name, 32) for name in parts] if labelled else [],
        {
            kind: sorted({(column * columns // width, row * rows // height) for column, row in places})
            for kind, places in marks.items()
        },
        [Block(cell, x * across, y * down, wide * across, high * down) for cell, x, y, wide, high in blocks],
    )
