"""The trips between cells, laid out as a ring of places with a line for each pair."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from deap_cells.model.design import Design
from deap_cells.model.traffic import SHARED_AREA, routes, trips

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
    """`trips` lists every (from, to, pieces), the largest first. `is_cut` says that not all are drawn."""

    nodes: list[Node]
    edges: list[Edge]
    radius: float
    trips: list[tuple[int, int, float]]
    is_cut: bool


def diagram_of(design: Design) -> Diagram | None:
    """None if nothing travels."""
    travelled = _largest_first(trips(routes(design))) if design.outside else []
    if not travelled:
        return None
    by_pair: defaultdict[tuple[int, int], float] = defaultdict(float)
    by_place = defaultdict(float, {cell.number: 0.0 for cell in design.cells if cell.assignments})
    for pair, pieces in travelled:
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
    all_trips = [(source, target, pieces) for (source, target), pieces in travelled]
    return Diagram(list(nodes.values()), edges, round(radius, 1), all_trips, len(drawn) < len(by_pair))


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
