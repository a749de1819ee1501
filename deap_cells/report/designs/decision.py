"""What a manager decides on: the machines that a design takes, and what it gains over today's layout."""

from collections.abc import Sequence
from typing import NamedTuple

from deap_cells.model.changes import Changes, Move
from deap_cells.model.instance import Instance
from deap_cells.model.view import DesignView, Load
from deap_cells.model.wording import counted
from deap_cells.report.wording import listed, percent, place_name, rough, shortened

ON_HAND_NOTE = (
    "No file says which machines are owned. For cells from just those on hand, buy nothing (--buy-nothing)."
)


class Gain(NamedTuple):
    """One measure, under today's layout and in the design. Shares run from 0 to 1."""

    measure: str
    today: float
    design: float
    is_share: bool = True

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(map(_share if self.is_share else rough, (self.today, self.design)))


def duplicates(view: DesignView) -> int:
    """The copies beyond the first of each type."""
    return view.copies - len(view.plant)


def machines_to_add(view: DesignView) -> list[tuple[str, int]]:
    """The copies to buy, the dearest first; or where nothing says what is owned, the duplicates."""
    counts = ((row.machine, row.to_buy if view.knows_owned else row.needed - 1) for row in view.dearest_first)
    return [(name, count) for name, count in counts if count]


def machines_phrase(view: DesignView) -> str:
    """`buy 3 machines`, or where nothing says what is owned, `2 duplicate machines`."""
    if not view.knows_owned:
        return counted(count, "duplicate machine") if (count := duplicates(view)) else "no duplicate machine"
    return f"buy {counted(view.to_buy, 'machine') if view.to_buy else 'no machines'}"


def cells_phrase(view: DesignView) -> str:
    return counted(len(view.used_cells), "cell" if view.outside else "independent cell")


def cost_shares(view: DesignView) -> list[float]:
    return [cost / view.total_cost for cost in view.costs.values()]


def gains(view: DesignView) -> list[Gain]:
    today, own = view.todays_traffic, view.traffic
    shares = [
        Gain("Parts made in one place", today.parts_in_one_place, own.parts_in_one_place),
        Gain("Operations in the part's own place", today.operations_at_home, own.operations_at_home),
    ]
    if today.trips is not None and own.trips is not None:
        shares.append(Gain("Trips between areas, in pieces", today.trips, own.trips, is_share=False))
    visits = Gain("Visits to shared machines, counted apart", today.shared_visits, own.shared_visits, False)
    return [*shares, visits] if own.shared_visits else shares


def machine_names(machine: str, copies: int, names: Sequence[str]) -> list[str]:
    """Each machine that has a name, and then the other copies of the type."""
    rest, new = copies - len(names), " (new)" * bool(names)
    return [
        *map(shortened, names),
        *[shortened(machine) + (f" (x{rest:,})" if rest > 1 else "") + new] * (rest > 0),
    ]


def utilisation(shop: Instance, use: Load) -> float | None:
    """With the work that other cells send."""
    capacity = shop.machine_by_id[use.machine].capacity
    return capacity and (use.load + use.guest) / (use.copies * capacity)


def people_rows(shop: Instance, view: DesignView) -> list[tuple[str, ...]]:
    unit = f" {shop.background.time_unit or ''}".rstrip()
    return [
        (
            place_name(it.place).capitalize(),
            shop.background.load_text(it.attended, rough),
            f"{it.operators:,} ({it.busy:,.2f})",
            "" if it.takt is None else rough(it.takt) + unit,
        )
        for it in view.people
    ]


def change_lines(changes: Changes, most: int) -> list[str]:
    def moved(it: Move, nowhere: str) -> str:
        before, after = (nowhere if at is None else place_name(at) for at in (it.before, it.after))
        return f"{shortened(it.name)} from {before} to {after}"

    def placed(it: Move) -> str:
        return f"{shortened(it.name)} {f'in cell {it.after}' if it.after else 'bought in'}"

    machines = changes.machines
    kinds = {
        "New parts": list(map(placed, changes.new)),
        "Parts that are gone": list(map(shortened, changes.gone)),
        "Parts that move": [moved(it, "a supplier") for it in changes.moved],
        "Parts on another plan": list(map(shortened, changes.replanned)),
        "Machines that move": [moved(it, "") for it in machines if None not in (it.before, it.after)],
        "Machines to add": [
            f"{shortened(it.name)} in {place_name(it.after or 0)}" for it in machines if it.before is None
        ],
        "Machines no longer needed": [
            f"{shortened(it.name)} in {place_name(it.before or 0)}" for it in machines if it.after is None
        ],
    }
    lines = [f"{kind}: {listed(own, most)}." for kind, own in kinds.items() if own]
    return lines or ["Nothing changes from the start."]


def today_phrase(instance: Instance) -> str:
    """What the design is measured against."""
    background = instance.background
    if background.today:
        return "the cells that were given"
    if background.departments:
        return f"the {counted(len(set(background.departments.values())), 'department')} that were given"
    return "a job shop, with a department for each machine type"


def headroom_sentence(view: DesignView) -> str | None:
    if (room := view.headroom) is None:
        return None
    where = f"in {place_name(room.cell)}" if room.cell else "in the whole plant"
    rise = (
        f"All demand can rise by {percent(room.rise)} before" if room.rise else "If all demand rises at all,"
    )
    return f"{rise} {shortened(room.machine)} is overloaded {where}."


def _share(share: float) -> str:
    """Only all of it reads 100%."""
    return ">99%" if 0.995 <= share < 1 else percent(share)
