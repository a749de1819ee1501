"""The pieces that terminal reports are made of. Names in them stay text."""

from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from deap_cells.model.wording import printable
from deap_cells.report.wording import shortened, shown
from deap_cells.storage.standard_output import print_text

# A longer table or list is cut.
MOST_ROWS = 40
ROWS_WHEN_CUT = 15
PIPED_WIDTH = 110


def bullets(title: str, sentences: Sequence[str]) -> Iterator[RenderableType]:
    if sentences:
        lines = [text_line(f"- {sentence}") for sentence in sentences[:MOST_ROWS]]
        if len(sentences) > MOST_ROWS:
            lines.append(text_line(f"and {len(sentences) - MOST_ROWS:,} more"))
        yield Text("\n").join([text_line(f"{title}:", "bold"), *lines])


def fact_grid(facts: Iterable[tuple[str, str | float]]) -> Table:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for name, value in facts:
        grid.add_row(text_line(name), text_line(shown(value)), style="bold" if name == "Total cost" else None)
    return grid


def cut_table(headers: Sequence[str], rows: Sequence[Sequence[str]], kept: str) -> Table:
    if len(rows) <= MOST_ROWS:
        return plain_table(headers, rows)
    table = plain_table(headers, rows[:ROWS_WHEN_CUT])
    table.caption = f"The {kept} {ROWS_WHEN_CUT} of {len(rows):,}."
    return table


def plain_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """A header that starts with `>` marks a column of numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, caption_justify="left")
    for header in headers:
        table.add_column(header.lstrip(">"), justify="right" if header[0] == ">" else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(text_line, row))
    return table


def heading(name: str) -> Text:
    return text_line(shortened(name, 60), "bold")


def text_line(text: str, style: str = "") -> Text:
    """rich reads no markup in a Text."""
    return Text(printable(text), style)


def new_console() -> Console:
    console = Console()
    if not console.is_terminal:
        console.width = PIPED_WIDTH
    return console


def print_blocks(blocks: Iterable[RenderableType]) -> None:
    console = new_console()
    with console.capture() as captured:
        for block in blocks:
            console.print(block)
            console.print()
    text = "\n".join(line.rstrip() for line in captured.get().rstrip().split("\n"))
    print_text(text)
