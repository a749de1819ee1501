"""The part-machine matrix in the file's order and by cell, laid out for the page and the plots alike."""

import unicodedata
from collections import defaultdict
from typing import NamedTuple

from deap_cells.model.design import Design, Slot
from deap_cells.model.grouping import Grouping
from deap_cells.model.traffic import SHARED_AREA, hosts
from deap_cells.report.designs.workload import home_cells, users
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


def before_and_after(design: Design) -> tuple[Matrix, Matrix]:
    """The chosen plans in the shop's own order; then by cell, with a column for each copy's place."""
    users_of, homes = users(design), home_cells(design)
    parts: list[str] = []
    columns: list[tuple[int, str]] = []
    blocks = []
    for cell in design.cells:
        if cell.assignments:
            blocks.append(
                Block(cell.number, len(columns), len(parts), len(cell.machines), len(cell.assignments))
            )
        own = [(cell.number, use.machine) for use in cell.machines]
        columns += sorted(own, key=lambda key: (homes[key[1]] != key[0], -len(users_of[key])))
        parts += [assignment.part for assignment in cell.assignments]

    if design.shared_area:
        blocks.append(Block(SHARED_AREA, len(columns), 0, len(design.shared_area), len(parts)))
        columns += [(SHARED_AREA, name) for name in design.shared_area]

    new_row, new_column = ({key: index for index, key in enumerate(keys)} for keys in (parts, columns))
    old_column = {name: index for index, name in enumerate(design.copies)}
    old_row = {
        name: index
        for index, name in enumerate(part.id for part in design.instance.parts if part.id in new_row)
    }
    after: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    before, places = [], hosts(design)
    for (number, machine), group in users_of.items():
        host = places.get(Slot(machine, number), [number])[0]
        kind = "outside" if host != number else "home" if homes[machine] == number else "duplicate"
        before += [(old_column[machine], old_row[user.part.id]) for user in group]
        after[kind] += [(new_column[host, machine], new_row[user.part.id]) for user in group]
    labelled = max(len(parts), len(columns)) <= MOST_LABELS
    return (
        _fitted(list(old_column), list(old_row), {"before": before}, [], labelled),
        _fitted([machine for _, machine in columns], parts, after, blocks, labelled),
    )


def grouped(grouping: Grouping) -> tuple[Matrix, Matrix]:
    """As `before_and_after`, with one column for each machine type."""
    parts, machines = [it.part for it in grouping.assignments], [it.machine for it in grouping.machines]
    rows: list[int] = []
    columns: list[int] = []
    blocks = []
    for number, own in grouping.groups.items():
        if own.parts:
            blocks.append(Block(number, len(columns), len(rows), len(own.machines), len(own.parts)))
        rows += own.parts
        columns += own.machines
    new_row, new_column = ({old: new for new, old in enumerate(order)} for order in (rows, columns))
    index = grouping.instance.machine_index
    ones = [(index[step.machine], row) for row, plan in enumerate(grouping.plans) for step in plan.operations]
    after: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    for column, row in ones:
        kind = "home" if grouping.machines[column].cell == grouping.assignments[row].cell else "outside"
        after[kind].append((new_column[column], new_row[row]))
    labelled = max(len(parts), len(machines)) <= MOST_LABELS
    return (
        _fitted(machines, parts, {"before": ones}, [], labelled),
        _fitted([machines[at] for at in columns], [parts[at] for at in rows], after, blocks, labelled),
    )


def text_width(labels: list[str]) -> float:
    """A generous guess at the widest label, in units of the font's size."""

    def width(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MW":
            return 1.0
        return 0.7 if character.isupper() else 0.6

    return max((sum(map(width, label)) for label in labels), default=0.0)


def _fitted(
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
