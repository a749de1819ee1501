"""A layout as shapes, in metres. The page, the pictures and the DXF file all draw these."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from deap_cells.floor.geometry import outline_of
from deap_cells.floor.layouts import Layout
from deap_cells.floor.model import by_area
from deap_cells.report.wording import shortened

# More would hide the machines.
MOST_FLOWS = 300
COLOURS = ("#24618f", "#2b7a5b", "#8456a3", "#1f8a94", "#a3476b", "#6b7a1f", "#4a55b0", "#8a5a2b")
FIXED_COLOUR, FLOW_COLOUR = "#5d6b7a", "#e08a12"
# Of a letter, as shares of its size.
_LETTER_WIDTH, LINE_HEIGHT = 0.58, 1.12


class Rectangle(NamedTuple):
    name: str
    left: float
    bottom: float
    width: float
    depth: float
    colour: str = FIXED_COLOUR


class Label(NamedTuple):
    """A `name` in lines, which may shorten it, centred on x and y."""

    name: str
    lines: tuple[str, ...]
    x: float
    y: float
    size: float
    colour: str = "#1c2733"


class Stroke(NamedTuple):
    """The flows between two stations, both ways together."""

    names: tuple[str, str]
    start: tuple[float, float]
    end: tuple[float, float]
    trips: float
    width: float


class Drawing(NamedTuple):
    """`frame` holds everything. `letter` is the size of the largest text."""

    frame: Rectangle
    walls: Rectangle
    areas: list[Rectangle]
    machines: list[Rectangle]
    flows: list[Stroke]
    labels: list[Label]
    letter: float
    has_all_flows: bool


def drawings(layout: Layout, *, with_baseline: bool = True) -> list[Drawing]:
    """Its own, and its baseline's if it has one, at one scale of lengths and of flows."""
    layouts = [layout, *filter(None, [layout.baseline] * with_baseline)]
    corners = np.array([[0, 0, layout.floor.width or 0, layout.floor.depth or 0]])
    outline = outline_of(np.vstack([corners, *(it.boxes for it in layouts)]))
    trips = list(map(_trips, layouts))
    most = max((count for own in trips for count in own.values()), default=1)
    return [_drawing(it, outline, own, most) for it, own in zip(layouts, trips, strict=True)]


def _trips(layout: Layout) -> dict[tuple[str, str], float]:
    trips = defaultdict[tuple[str, str], float](float)
    for flow in layout.floor.flows:
        if flow.amount and flow.source != flow.target:
            trips[min(flow.source, flow.target), max(flow.source, flow.target)] += flow.amount
    return trips


def _rectangle(name: str, box: Iterable[float], margin: float = 0.0, colour: str = FIXED_COLOUR) -> Rectangle:
    left, bottom, right, top = map(float, box)
    return Rectangle(
        name, left - margin, bottom - margin, right - left + 2 * margin, top - bottom + 2 * margin, colour
    )


def _drawing(
    layout: Layout, outline: np.ndarray, trips: dict[tuple[str, str], float], most: float
) -> Drawing:
    floor, boxes = layout.floor, layout.boxes
    span = float((outline[2:] - outline[:2]).max()) or 1.0
    usual = float(np.median((boxes[:, 2:] - boxes[:, :2]).max(axis=1))) or span / 20
    letter = min(span / 45, usual / 2.2)
    named = dict.fromkeys(it.area for it in floor.stations if it.area or not it.fixed)
    colours = {area: COLOURS[at % len(COLOURS)] for at, area in enumerate(named)}
    margin = min(floor.aisle / 5, usual / 4)
    members = by_area(floor, range(len(floor.stations)))
    # An area keeps its outline when all of it is fixed.
    outlined = {name: floor.areas.get(name, own) for name, own in members.items() if name}
    areas = [
        _rectangle(name, outline_of(boxes[own]), margin, colours[name]) for name, own in outlined.items()
    ]
    labels = [
        _fitted(
            it.name,
            it.left + it.width / 2,
            it.bottom + it.depth + 0.6 * letter,
            it.width + 2 * margin,
            1.2 * letter,
            letter,
        )._replace(colour=it.colour)
        for it in areas
        if floor.stations[outlined[it.name][0]].id != it.name
    ]
    machines = []
    # What has no depth, like a dock, still needs to be seen.
    flat = (boxes[:, 2:] == boxes[:, :2]) * letter / 3
    for station, place, seen in zip(
        floor.stations, layout.stations, (boxes + np.hstack([-flat, flat])).tolist(), strict=True
    ):
        is_grey = station.fixed and not station.area and bool(floor.areas)
        colour = FIXED_COLOUR if is_grey else colours.get(station.area, COLOURS[0])
        machines.append(_rectangle(station.id, seen, 0, colour))
        if min(station.width, station.depth) > letter:
            room = 0.6 * floor.clearance if station.area or not station.fixed else 0.2 * usual
            labels.append(
                _fitted(
                    station.id, place.x, place.y, station.width + room, station.depth + room, 0.8 * letter
                )
            )
        elif side := station.fixed * (int(place.x >= outline[2]) - int(place.x <= outline[0])):
            labels.append(
                _fitted(
                    station.id, place.x + side * 2.7 * letter, place.y, 4.2 * letter, 2 * letter, 0.8 * letter
                )
            )
        else:
            width = max(station.width, letter * (5 if station.fixed else 1))
            labels.append(_fitted(station.id, place.x, seen[3] + 0.6 * letter, width, letter, 0.8 * letter))
    centres = {it.id: (it.x, it.y) for it in layout.stations}
    flows = [
        Stroke(
            names, centres[names[0]], centres[names[1]], count, max(0.22 * usual * count / most, span / 1500)
        )
        for names, count in sorted(trips.items(), key=lambda it: -it[1])[:MOST_FLOWS]
    ]
    housed = [at for at, it in enumerate(floor.stations) if it.area or not it.fixed]
    far = boxes[housed, 2:].max(axis=0, initial=0).round(9).tolist()
    walls = Rectangle("", 0, 0, floor.width or far[0] or outline[2], floor.depth or far[1] or outline[3])
    return Drawing(
        _rectangle("", outline + np.array([-5, -2.5, 5, 2]) * letter),
        walls,
        areas,
        machines,
        flows,
        labels,
        letter,
        len(trips) <= MOST_FLOWS,
    )


@lru_cache(maxsize=2**13)
def _wrappings(name: str) -> list[tuple[tuple[str, ...], int]]:
    """Ways to break it into lines, each with the length of its longest. Words stay whole."""
    text, found = shortened(name, 48), []
    for length in {len(text), *(max(1, len(text) // count + 2) for count in (2, 3, 4))}:
        lines = textwrap.wrap(text, length, break_long_words=False, break_on_hyphens=False) or [text]
        found.append((tuple(lines), max(len(it) + sum(letter > "\u2e7f" for letter in it) for it in lines)))
    return found


def _fitted(name: str, x: float, y: float, width: float, depth: float, largest: float) -> Label:
    """In as many lines as let the letters be largest."""
    size, _, lines = max(
        (min(largest, width / _LETTER_WIDTH / longest, depth / LINE_HEIGHT / len(lines)), -len(lines), lines)
        for lines, longest in _wrappings(name)
    )
    return Label(name, lines, x, y, size)


def corners(shape: Rectangle) -> list[tuple[float, float]]:
    right, top = shape.left + shape.width, shape.bottom + shape.depth
    return [(shape.left, shape.bottom), (right, shape.bottom), (right, top), (shape.left, top)]


def ruler(drawing: Drawing) -> float:
    """A round length for a scale bar."""
    wanted = drawing.frame.width / 6
    power = 10 ** np.floor(np.log10(wanted))
    return float(max(it * power for it in (1, 2, 5) if it * power <= wanted * (1 + 1e-9)))
