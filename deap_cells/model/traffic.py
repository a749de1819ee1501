"""Where each operation of a design is done, and how much travels: what cells gain over today's layout."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from math import fsum, inf
from typing import Any, NamedTuple

from deap_cells.model.background import Traffic
from deap_cells.model.design import Design, Slot
from deap_cells.model.rounding import TOLERANCE

# The place of the copies that no cell holds. Cells count from 1.
SHARED_AREA = 0


class Route(NamedTuple):
    """A part's volume, the place where it belongs, and the place of each of its operations."""

    volume: float
    home: Hashable
    places: Sequence[Hashable]


def hosts(design: Design) -> dict[Slot, list[int]]:
    """For the work outside each cell, the places whose copies take it. The first takes most.

    The heaviest work goes first: to the shared area if it fits there, or else to the most spare time.
    """
    machines = design.instance.machine_by_id
    spare: defaultdict[str, dict[int, float]] = defaultdict(dict)
    for name, copies in design.shared_area.items():
        spare[name][SHARED_AREA] = copies * (machines[name].capacity or inf)
    for cell in design.cells:
        for use in cell.machines:
            spare[use.machine][cell.number] = use.copies * (machines[use.machine].capacity or inf) - use.load
    found: dict[Slot, list[int]] = {}
    for slot, work in sorted(design.outside.items(), key=lambda item: -item[1].load):
        room, left, found[slot] = spare[slot.machine], work.load, []
        for place in sorted(room, key=lambda it: (it != SHARED_AREA or room[it] < work.load, -room[it])):
            found[slot].append(place)
            taken = min(left, max(room[place], 0))
            room[place], left = room[place] - taken, left - taken
            if left <= TOLERANCE * work.load:
                break
    return found


def routes(design: Design) -> Iterator[Route]:
    """Of the parts that are made."""
    elsewhere = hosts(design)
    for part, plan, (_, _, cell) in zip(design.instance.parts, design.plans, design.assignments, strict=True):
        if cell:
            places = [elsewhere.get(Slot(step.machine, cell), [cell])[0] for step in plan.operations]
            yield Route(part.volume, cell, places)


def traffic(design: Design) -> Traffic:
    return _traffic_of(list(routes(design)))


def todays_traffic(design: Design) -> Traffic:
    """That of today's design, or else of this one's plans in today's departments: by default one per type.

    Among departments, a part belongs where most of its operations are.
    """
    background = design.instance.background
    if background.today:
        return background.today
    departments, found = background.departments or {}, []
    for part, plan in zip(design.instance.parts, design.plans, strict=True):
        if plan.price is None:
            places = [departments.get(step.machine, (step.machine,)) for step in plan.operations]
            found.append(
                Route(part.volume, max(places, key=Counter(places).__getitem__, default=None), places)
            )
    return _traffic_of(found)


def trips(all_routes: Iterable[Route]) -> Mapping[tuple[Any, Any], float]:
    """The pieces that go straight from one place to another."""
    pieces: defaultdict[tuple[Any, Any], float] = defaultdict(float)
    for route in all_routes:
        for source, target in pairwise(route.places):
            if source != target and route.volume:
                pieces[source, target] += route.volume
    return pieces


def _traffic_of(all_routes: Sequence[Route]) -> Traffic:
    at_home = [[place == route.home for place in route.places] for route in all_routes]
    operations = sum(map(len, at_home))
    return Traffic(
        parts_in_one_place=sum(map(all, at_home)) / len(at_home) if at_home else 1.0,
        operations_at_home=sum(map(sum, at_home)) / operations if operations else 1.0,
        trips=fsum(trips(all_routes).values()),
    )
