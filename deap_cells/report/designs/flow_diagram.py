"""The trips between cells, laid out as a ring of places with a line for each pair."""

import math
from collections import Counter
from typing import NamedTuple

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
    travelled = trips(list(routes(design))).most_common() if design.outside else []
    all_trips: list[tuple[int, int, float]] = [(*pair, pieces) for pair, pieces in travelled]  # type: ignore[misc]
    if not all_trips:
        return None
    by_pair, by_place = Counter[tuple[int, int]](), Counter[int]()
    for source, target, pieces in all_trips:
        by_pair[min(source, target), max(source, target)] += pieces  # type: ignore[assignment]
        by_place.update({source: pieces, target: pieces})  # type: ignore[dict-item]
    by_place.update({cell.number: 0 for cell in design.cells if cell.assignments})
    places = sorted(
        (place for place, _ in by_place.most_common(_MOST_PLACES)), key=lambda it: (it == SHARED_AREA, it)
    )
    radius = min(36.0, 0.42 * math.pi * 0.8 * SIZE / len(places))
    ring, nodes = SIZE / 2 - radius - 2, {}
    for number, place in enumerate(places):
        angle = 2 * math.pi * number / len(places)
        nodes[place] = Node(
            place, round(SIZE / 2 + ring * math.sin(angle), 1), round(SIZE / 2 - ring * math.cos(angle), 1)
        )
    drawn = [(pair, pieces) for pair, pieces in by_pair.most_common() if nodes.keys() >= set(pair)][
        :_MOST_LINES
    ]
    edges = [
        Edge(nodes[one], nodes[other], pieces, round(1 + _WIDEST * pieces / drawn[0][1], 1))
        for (one, other), pieces in drawn
    ]
    return Diagram(list(nodes.values()), edges, round(radius, 1), all_trips, len(drawn) < len(by_pair))
