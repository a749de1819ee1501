"""The changes that a user can make. Each takes the priced scenario, and returns the next scenario.

Parts, machines, files and columns are given by their positions, since a name is not shown just as it is.
"""

from collections.abc import Iterable
from typing import TypeVar

from deap_cells.model.errors import InputError

Item = TypeVar("Item")


def item_at(items: Iterable[Item], position: int) -> Item:
    for at, item in enumerate(items):
        if at == position:
            return item
    raise InputError("there is no such item; load the page again")
