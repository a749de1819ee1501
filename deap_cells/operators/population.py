"""A view of the current population, for operators that DEAP calls without one."""

import copy
from collections.abc import Sequence
from typing import Any

# How many parents stand for a population whose size is not known.
_USUAL_SIZE = 100


class LivePopulation(Sequence[Any]):
    """Follows a list that a stock algorithm updates in place.

    A loop that rebinds its list, or brings its own, gives itself away by cloning a stranger. From then
    on the view holds the latest parents cloned. Neither way depends on `select`.
    """

    def __init__(self) -> None:
        self.follow([])

    def follow(self, population: list[Any]) -> list[Any]:
        """Take `population` as the current one, and return it."""
        self._members = population
        self._following = True
        self._seen: dict[int, Any] = {}
        self._size = 0
        return population

    def clone(self, individual: Any) -> Any:
        """`toolbox.clone`."""
        if self._following and self._seen.get(id(individual)) is not individual:
            self._seen = {id(member): member for member in self._members}
            if id(individual) not in self._seen:
                self._following, self._size = False, len(self._members) or _USUAL_SIZE
                self._members = list(self._members)
        if not self._following:
            self._members.append(individual)
            del self._members[: -self._size]
        shortcut = getattr(individual, "__deepcopy__", None)
        return shortcut({}) if shortcut else copy.deepcopy(individual)

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, index: Any) -> Any:
        return self._members[index]
