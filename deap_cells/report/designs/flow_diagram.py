"""The trips between cells, laid out as a ring of places with a line for each pair."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from deap_cells.model.traffic import SHARED_AREA
from deap_cells.model.view import DesignView

SIZE = 400
_MOST_PLACES, _MOST_LINES, _WIDEST = 24, 60, 16


class Node(NamedTuple):
    place: int
    x: float
    y: float


class Edge(NamedTuple):
    """The pieces that travel between two places, either way."""

    one: Node
    other: Node
    pieces: float
    width: float


class Diagram(NamedTuple):
    """`is_cut` says that not all trips are drawn."""

    nodes: list[Node]
    edges: list[Edge]
    radius: float
    is_cut: bool


def diagram_of(view: DesignView) -> Diagram | None:
    """None if nothing travels."""
    if not view.trips:
        return None
    by_pair: defaultdict[tuple[int, int], float] = defaultdict(float)
    by_place = defaultdict(float, {cell.cell: 0.0 for cell in view.used_cells})
    for *pair, pieces in view.trips:
        by_pair[min(pair), max(pair)] += pieces
        for place in pair:
            by_place[place] += pieces
    busiest = [place for place, _ in _largest_first(by_place)[:_MOST_PLACES]]
    radius = min(36.0, SIZE / len(busiest))
    nodes = _on_a_ring(sorted(busiest, key=lambda it: (it == SHARED_AREA, it)), SIZE / 2 - radius - 2)
    drawn = [item for item in _largest_first(by_pair) if nodes.keys() >= set(item[0])][:_MOST_LINES]
    edges = [
        Edge(nodes[one], nodes[other], pieces, round(1 + _WIDEST * pieces / drawn[0][1], 1))
        for (one, other), pieces in drawn
    ]
    return Diagram(list(nodes.values()), edges, round(radius, 1), len(drawn) < len(by_pair))


def _largest_first(pieces: Mapping[Any, float]) -> list[tuple[Any, float]]:
    return sorted(pieces.items(), key=lambda item: -item[1])


def _on_a_ring(places: list[int], ring: float) -> dict[int, Node]:
    angles = {place: 2 * math.pi * number / len(places) for number, place in enumerate(places)}
    return {
        place: Node(
            place, round(SIZE / 2 - ring * math.cos(angle), 1), round(SIZE / 2 - ring * math.sin(angle), 1)
        )
        for place, angle in angles.items()
    }
