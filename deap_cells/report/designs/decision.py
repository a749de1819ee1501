"""What a manager decides on: the machines that a design takes, and what it gains over today's layout."""

from typing import NamedTuple

from deap_cells.model.design import Design
from deap_cells.model.headroom import headroom
from deap_cells.model.instance import Instance
from deap_cells.model.traffic import todays_traffic, traffic
from deap_cells.model.wording import counted
from deap_cells.report.designs.summary import purchases
from deap_cells.report.wording import percent, place_name, rough, shortened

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


def knows_owned(instance: Instance) -> bool:
    return any(machine.owned for machine in instance.machines)


def duplicates(design: Design) -> int:
    """The copies beyond the first of each type."""
    return sum(design.copies.values()) - len(design.copies)


def machines_to_add(design: Design) -> list[tuple[str, int]]:
    """The copies to buy, the dearest first; or where nothing says what is owned, the duplicates."""
    is_known = knows_owned(design.instance)
    counts = ((row.machine, row.to_buy if is_known else row.needed - 1) for row in purchases(design))
    return [(name, count) for name, count in counts if count]


def machines_phrase(design: Design) -> str:
    """`buy 3 machines`, or where nothing says what is owned, `2 duplicate machines`."""
    if not knows_owned(design.instance):
        return (
            counted(count, "duplicate machine") if (count := duplicates(design)) else "no duplicate machine"
        )
    return f"buy {counted(count, 'machine') if (count := sum(design.purchases.values())) else 'no machines'}"


def cells_phrase(design: Design) -> str:
    return counted(design.cells_used, "cell" if design.outside else "independent cell")


def gains(design: Design) -> list[Gain]:
    today, own = todays_traffic(design), traffic(design)
    return [
        Gain("Parts made in one place", today.parts_in_one_place, own.parts_in_one_place),
        Gain("Operations in the part's own place", today.operations_at_home, own.operations_at_home),
        Gain("Trips between areas, in pieces", today.trips, own.trips, is_share=False),
    ]


def today_phrase(instance: Instance) -> str:
    """What the design is measured against."""
    background = instance.background
    if background.today:
        return "the cells that were given"
    if background.departments:
        return f"the {counted(len(set(background.departments.values())), 'department')} that were given"
    return "a job shop, with a department for each machine type"


def headroom_sentence(design: Design) -> str | None:
    if not design.feasible or (room := headroom(design)) is None:
        return None
    where = f"in {place_name(room.cell)}" if room.cell else "in the whole plant"
    rise = (
        f"All demand can rise by {percent(room.rise)} before" if room.rise else "If all demand rises at all,"
    )
    return f"{rise} {shortened(room.machine)} is overloaded {where}."


def _share(share: float) -> str:
    """Only all of it reads 100%."""
    return ">99%" if 0.995 <= share < 1 else percent(share)
