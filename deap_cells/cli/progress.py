"""A live line on standard error, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout

from deap_cells.model.wording import printable


@contextmanager
def status_line(text: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that replaces the text. The line shows the time elapsed, and goes at the end.

    What a user's algorithm or objective prints meanwhile goes to standard error, out of the answer.
    """
    with redirect_stdout(sys.stderr), _live_line(text) as show:
        yield show


@contextmanager
def _live_line(text: str) -> Iterator[Callable[[str], None]]:
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(printable(text))
        yield lambda new_text: progress.update(task, description=printable(new_text))
