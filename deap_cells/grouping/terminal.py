"""A grouping on standard output: its blocks where they fit, its cells and its figures."""

from collections.abc import Iterable, Iterator

from rich.cells import cell_len
from rich.console import RenderableType
from rich.text import Text

from deap_cells.grouping import summary
from deap_cells.grouping.model import Grouping
from deap_cells.report.blocks import cut_table, fact_grid, heading, new_console, print_blocks, text_line
from deap_cells.report.designs.matrix import MOST_LABELS
from deap_cells.report.designs.summary import run_facts
from deap_cells.report.designs.terminal import MOST_PARTS, NAMES_WHEN_CUT
from deap_cells.report.wording import listed, shortened

_LONGEST_UPRIGHT_NAME = 12
_KEY = "Rows are parts. 1: in its cell, *: exceptional, .: void."


def print_grouping(grouping: Grouping) -> None:
    rules = [("Rules", str(grouping.rules))] if grouping.rules else []
    figures = [*summary.counts(grouping), ("Efficacy", f"{grouping.efficacy:.4f}")]
    print_blocks(
        [
            Text.assemble(heading(grouping.instance.name), ": ", summary.verdict(grouping)),
            *_matrix(grouping),
            _cells(grouping),
            fact_grid([*rules, *run_facts(grouping), *figures]),
        ]
    )


def _cells(grouping: Grouping) -> RenderableType:
    most = NAMES_WHEN_CUT if len(grouping.assignments) + len(grouping.machines) > MOST_PARTS else MOST_PARTS
    rows = [
        (str(number), *(listed(list(map(shortened, names)), most) or "none" for names in members))
        for number, *members in summary.cell_rows(grouping)
    ]
    return cut_table((">Cell", "Parts", "Machines"), rows, "first")


def _matrix(grouping: Grouping) -> Iterator[RenderableType]:
    labels = [shortened(it.part, 16) for it in grouping.assignments]
    bands = [own.machines for own in grouping.groups.values() if own.machines]
    margin, width = max(map(cell_len, labels)), new_console().width
    blank = " " * len(grouping.machines)
    gap = next((it for it in (" ", "") if margin + len(_banded(bands, it, blank)) < width), None)
    if gap is None or len(labels) > MOST_LABELS:
        yield text_line("For the matrix, which is too large to print: --output blocks.html", "dim")
        return
    names, key = _column_names(grouping, bands)
    lines = [" " * (margin + 1) + _banded(bands, gap, letters) for letters in zip(*names, strict=True)]
    for number, own in grouping.groups.items():
        lines += ["-" * len(lines[0])] if own.parts and lines else []
        for at in own.parts:
            visited = {step.machine for step in grouping.plans[at].operations}
            marks = (" *.1"[2 * (cell == number) + (name in visited)] for name, cell in grouping.machines)
            lines.append(labels[at] + " " * (margin + 1 - cell_len(labels[at])) + _banded(bands, gap, marks))
    yield Text("\n").join([*map(text_line, lines), text_line(key, "dim")])


def _banded(bands: list[list[int]], gap: str, marks: Iterable[str]) -> str:
    """A character for each machine type, rearranged by cell."""
    own = list(marks)
    return "|" + "|".join(gap.join(own[at] for at in band) for band in bands) + "|"


def _column_names(grouping: Grouping, bands: list[list[int]]) -> tuple[list[str], str]:
    """Names of one length, which are read downwards, and the key to the matrix."""
    names, key = [it.machine for it in grouping.machines], _KEY
    if not all(it.isascii() and it.isprintable() and len(it) <= _LONGEST_UPRIGHT_NAME for it in names):
        for number, at in enumerate((at for band in bands for at in band), 1):
            names[at] = str(number)
        key += " Machines are numbered as listed below."
    height = max(map(len, names), default=0)
    return [name.rjust(height) for name in names], key
