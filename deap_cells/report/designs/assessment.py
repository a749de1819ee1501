"""The verdict: whether a design is one to act on, and which option would help if not."""

import math
import shlex
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from deap_cells.model.instance import Instance
from deap_cells.model.likeness import unmerged_types
from deap_cells.model.view import DesignView
from deap_cells.model.wording import counted, joined
from deap_cells.report.wording import percent, shortened

# The thresholds, which docs/reports.md states.
MOST_WORK, MOST_WORK_OF_TWO = 0.5, 0.75
MOST_FOR_OTHERS = 0.5
# As a share of an even share of the work.
NEXT_TO_NOTHING = 0.1
NEARLY_EVERY_PART, FEWEST_PARTS = 0.8, 8
LEAST_STRUCTURE = 0.15

# What the cells may take between them, under the limit on work that is suggested.
_ROOM_IN_PERCENT = 160
_OR = "; or "


class Finding(NamedTuple):
    """One that is not a `fault` is only worth knowing."""

    words: str
    remedy: str
    is_fault: bool = True


def verdict(shop: Instance, view: DesignView) -> str:
    """A sentence of what was found, and one of what would help."""
    found, works = findings(shop, view), _works(view)
    if view.violations:
        return f"This design breaks {counted(len(view.violations), 'limit')}."
    if len(view.used_cells) < 2 and not found:
        return "There is one cell, so nothing is divided." if view.used_cells else "Every part is bought in."
    if any(it.is_fault for it in found):
        lead = "Think twice: "
    else:
        largest, at_home = max(works.values()) / (works.total() or 1), view.traffic.operations_at_home
        lead = f"The work is spread: the largest cell has {percent(largest)} of it, and {percent(at_home)} "
        lead += f"of the operations stay in their cell{'; but ' * bool(found)}"
    options = dict.fromkeys(it.remedy for it in found if it.remedy)
    return f"{lead}{'; '.join(it.words for it in found)}.{f' Try {_OR.join(options)}.' * bool(options)}"


def findings(shop: Instance, view: DesignView) -> list[Finding]:
    if shop.cells < 2 or not view.used_cells or view.violations:
        return []
    large = list(_one_large_cell(shop, view))
    faults = [*large, *_serving_cells(view), *_idle_cells(shop, view, bool(large))]
    faults += _little_structure(shop, view, is_divided=not large)
    types = list(_unmerged_types(shop)) if faults else []
    # Until the types are known, other advice would only hide the cause.
    faults = [it._replace(remedy="") for it in faults] if types else faults
    return [*faults, *types, *_busy_machines(shop, view)]


def _works(view: DesignView) -> Any:
    """With no times, an operation on a piece counts 1."""
    works: Any = Counter({cell.cell: cell.work for cell in view.used_cells})
    for route in (route for route in view.routes if route.cell) if not works.total() else ():
        works[route.cell] += route.volume * len(route.machines)
    return works


def _limit_on_work(shop: Instance, view: DesignView) -> str:
    if not any(cell.work for cell in view.cells):
        return "a lower --max-parts"
    return f"--max-work {min(math.ceil(_ROOM_IN_PERCENT / shop.cells), 45 if shop.cells > 2 else 60)}%"


def _one_large_cell(shop: Instance, view: DesignView) -> Iterator[Finding]:
    works = _works(view)
    ((cell, work),) = works.most_common(1)
    if work > (MOST_WORK if shop.cells > 2 else MOST_WORK_OF_TWO) * works.total():
        parts = f"{len(view.cells[cell - 1].parts):,} of the {counted(len(view.routes), 'part')}"
        words = f"cell {cell} holds {percent(work / works.total())} of the work, and {parts}"
        yield Finding(words, _limit_on_work(shop, view))


def _serving_cells(view: DesignView) -> Iterator[Finding]:
    serving = {}
    for cell in view.used_cells:
        own, guest = (
            sum(loads) for loads in ([it.load for it in cell.machines], [it.guest for it in cell.machines])
        )
        if guest > MOST_FOR_OTHERS * (own + guest):
            serving[cell.cell] = max(cell.machines, key=lambda it: it.guest).machine, guest / (own + guest)
    if serving:
        machine, shares = next(iter(serving.values()))[0], [percent(it) for _, it in serving.values()]
        cells = f"cell{'s' * (len(serving) > 1)} {joined(list(serving))}"
        yield Finding(
            f"the machines of {cells} work mostly for other cells ({joined(shares)})", _sharing(machine)
        )


def _idle_cells(shop: Instance, view: DesignView, has_large_cell: bool) -> Iterator[Finding]:
    works = _works(view)
    slight = [cell for cell, work in works.items() if work < NEXT_TO_NOTHING * works.total() / shop.cells]
    remedy = _limit_on_work(shop, view) if has_large_cell else f"--cells {len(works) - len(slight)}"
    if empty := shop.cells - len(works):
        words = f"{empty:,} of the {shop.cells:,} cells {'stays' if empty == 1 else 'stay'} empty"
        yield Finding(words, remedy, has_large_cell)
    if slight:
        cells = f"cells {joined(slight)} have" if slight[1:] else f"cell {slight[0]} has"
        share = sum(map(works.get, slight)) / works.total()
        yield Finding(f"{cells} only {percent(share)} of the work", remedy)


def _little_structure(shop: Instance, view: DesignView, is_divided: bool) -> Iterator[Finding]:
    """By Barber's modularity, with each machine type in the cell that visits it most beyond chance.

    One large cell shows nothing of the routings, so there it asks whether most parts visit the same machines.
    """
    shared = {machine.id for machine in shop.machines if machine.shared}
    visits = Counter((name, it.cell) for it in view.routes for name in set(it.machines) - shared)
    by_machine, by_cell, best, total = (
        Counter[str](),
        Counter[int | None](),
        dict[str, float](),
        visits.total(),
    )
    for (name, cell), count in visits.items():
        by_machine[name] += count
        by_cell[cell] += count
    for (name, cell), count in visits.items():
        best[name] = max(best.get(name, 0.0), count - by_machine[name] * by_cell[cell] / total)
    common = sum(count for count in by_machine.values() if 2 * count > len(view.routes))
    is_weak = sum(best.values()) < LEAST_STRUCTURE * total if is_divided else 2 * common > total
    if is_weak and len(view.routes) >= FEWEST_PARTS:
        words = "the routings have little cell structure, as parts of all kinds visit the same machines"
        yield Finding(words, "fewer --cells" if shop.cells > 2 else "keeping the departments")


def _unmerged_types(shop: Instance) -> Iterator[Finding]:
    if types := unmerged_types(shop.machines):
        most = sorted(types, key=lambda name: -len(types[name]))
        names = joined([f"{shortened(name)} ({len(types[name])})" for name in most], 3)
        words = f"machines that look like one type cannot stand in for each other: {names}"
        yield Finding(words, "a list of types (check --save-types, then --machines)")


def _busy_machines(shop: Instance, view: DesignView) -> Iterator[Finding]:
    made = [route for route in view.routes if route.cell]
    users = Counter(name for route in made for name in dict.fromkeys(route.machines))
    names = [name for name, count in users.most_common() if count >= NEARLY_EVERY_PART * len(made)]
    # One that the plant owns for every cell need not be shared.
    busy = [
        it
        for it in map(shop.machine_by_id.__getitem__, names)
        if not it.shared and it.owned < len(view.used_cells)
    ]
    if busy and len(made) >= FEWEST_PARTS:
        words = f"nearly every part visits {joined([shortened(it.id) for it in busy], 3)}"
        yield Finding(words, " ".join(_sharing(it.id) for it in busy[:3]), is_fault=False)


def _sharing(machine: str) -> str:
    return f"--shared {shlex.quote(shortened(machine))}"
