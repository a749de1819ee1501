"""Grouping efficacy: how well blocks of parts and machines cover the ones of a part-machine matrix."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from deap_cells.model.records import Plan

EFFICACY = "efficacy"


class Coverage(NamedTuple):
    """All the ones, those outside their part's block, and the zeros inside blocks."""

    ones: int
    exceptional_elements: int
    voids: int

    @property
    def efficacy(self) -> float:
        """0 for a matrix with no ones."""
        return (self.ones - self.exceptional_elements) / (self.ones + self.voids) if self.ones else 0.0


def coverage_of(rows: Iterable[tuple[Plan, Collection[str]]]) -> Coverage:
    """Each row is a part's plan, and the machine types of its cell."""
    ones = inside = area = 0
    for plan, machines in rows:
        visited = {operation.machine for operation in plan.operations}
        ones, area = ones + len(visited), area + len(machines)
        inside += sum(name in machines for name in visited)
    return Coverage(ones, ones - inside, area - inside)
