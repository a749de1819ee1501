"""The bar that `progress=True` shows. It is plain text, which terminals and notebooks both redraw."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from deap_cells.model.wording import printable

_FORMAT = "{desc}: {percentage:3.0f}%|{bar:24}| {elapsed}{postfix}"


class Bar:
    def __init__(self, meter: Any) -> None:
        self._meter = meter

    def show(self, share: float, text: str) -> None:
        self._meter.set_postfix_str(text, refresh=False)
        self._meter.update(min(share, 1.0) - self._meter.n)

    def __call__(self, *_: Any) -> None:
        """As a plain callback it knows no share, and only keeps the time up to date."""
        self._meter.update(0)


@contextmanager
def progress_bar(title: str) -> Iterator[Bar]:
    """It is full once the block ends well, however early that is."""
    from tqdm import tqdm

    with tqdm(desc=printable(title), total=1.0, bar_format=_FORMAT, miniters=0) as meter:
        yield Bar(meter)
        meter.n = 1.0
