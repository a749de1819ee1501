"""A priced design as plain data. Every writer renders this, and none works the design out for itself."""

from collections import defaultdict
from typing import NamedTuple

from deap_cells.model.background import Traffic
from deap_cells.model.design import Design
from deap_cells.model.headroom import Headroom, headroom
from deap_cells.model.rules import work_by_cell
from deap_cells.model.staffing import Spare, Staffing, staffing, unit_names
from deap_cells.model.traffic import SHARED_AREA, Flow, Route, flows, hosts, routes, todays_traffic, traffic
from deap_cells.model.workload import ExtraCopy, OutsideWork, extra_copies, home_cells, outside_work, users


class Load(NamedTuple):
    """A machine type in a cell, as in `MachineUse`. That many `users` are parts that visit it there.

    It is a `duplicate` if another cell uses the type as much or more. `guest` is the load that other
    cells send here, and `names` are those of its machines.
    """

    machine: str
    copies: int
    load: float
    utilisation: float | None
    users: int
    duplicate: bool
    guest: float
    names: tuple[str, ...]


class CellView(NamedTuple):
    """`flows` are those of the cell's parts between machine types, the largest first.

    `work` is the load of its parts, wherever that is done.
    """

    cell: int
    parts: list[str]
    machines: list[Load]
    flows: list[Flow]
    work: float


class Purchase(NamedTuple):
    """A machine type in use. `cost` is that of the copies to buy."""

    machine: str
    needed: int
    owned: int
    to_buy: int
    price: float
    cost: float


class DesignView(NamedTuple):
    """`routes` and `plant` are in the shop's order. `trips` are the flows between places.

    A shop with no order of operations has no flows.
    """

    costs: dict[str, float]
    total_cost: float
    moves: float
    efficacy: float
    violations: tuple[str, ...]
    routes: list[Route]
    cells: list[CellView]
    shared_area: dict[str, int]
    plant: list[Purchase]
    knows_owned: bool
    duplicates: list[ExtraCopy]
    outside: list[OutsideWork]
    trips: list[Flow]
    traffic: Traffic
    todays_traffic: Traffic
    headroom: Headroom | None
    shared_names: dict[str, tuple[str, ...]]
    spare: list[Spare]
    people: list[Staffing]

    @property
    def used_cells(self) -> list[CellView]:
        return [cell for cell in self.cells if cell.parts]

    @property
    def copies(self) -> int:
        return sum(row.needed for row in self.plant)

    @property
    def to_buy(self) -> int:
        return sum(row.to_buy for row in self.plant)

    @property
    def dearest_first(self) -> list[Purchase]:
        return sorted(self.plant, key=lambda row: (-row.cost, -row.to_buy))

    @property
    def bought(self) -> list[Route]:
        return [route for route in self.routes if route.cell is None]

    def routes_by_cell(self) -> dict[int | None, list[Route]]:
        found = defaultdict(list)
        for route in self.routes:
            found[route.cell].append(route)
        return found


def view_of(design: Design, *, explain: bool = True) -> DesignView:
    """Unless it is to `explain` them, it lists no duplicates, which take a third of its time."""
    shop, places, users_of = design.instance, hosts(design), users(design)
    all_routes, homes = routes(design, places), home_cells(design, users_of)
    machines = [(shop.machine_by_id[name], count) for name, count in design.copies.items()]
    (names, spare), guests = unit_names(design), defaultdict[tuple[str, int], float](float)
    for (name, _), taken in places.items():
        for place, load in taken.items():
            guests[name, place] += load
    view = DesignView(
        costs=design.costs,
        total_cost=design.total_cost,
        moves=design.moves,
        efficacy=design.efficacy,
        violations=design.violations,
        routes=all_routes,
        cells=[],
        shared_area=dict(design.shared_area),
        plant=[
            Purchase(it.id, count, it.owned, it.to_buy(count), it.cost, it.cost_of(count))
            for it, count in machines
        ],
        knows_owned=any(machine.owned for machine in shop.machines),
        duplicates=extra_copies(design, users_of, homes) if explain else [],
        outside=outside_work(design, places),
        trips=flows((route.places, route.volume) for route in all_routes if shop.ordered),
        traffic=traffic(all_routes, shop),
        todays_traffic=todays_traffic(all_routes, shop),
        headroom=headroom(design) if design.feasible and not shop.background.assumes_capacities else None,
        shared_names={name: names[name, SHARED_AREA] for name in design.shared_area},
        spare=spare,
        people=staffing(design, all_routes, guests),
    )
    by_cell, works = view.routes_by_cell(), work_by_cell(shop, [it.cell for it in all_routes], design.needs)
    for (number, _, uses), work in zip(design.cells, works, strict=True):
        own = by_cell[number]
        loads = [
            Load(
                *it,
                len(users_of[number, it.machine]),
                homes[it.machine] != number,
                guests[it.machine, number],
                names[it.machine, number],
            )
            for it in uses
        ]
        between = flows((route.machines, route.volume) for route in own if shop.ordered)
        view.cells.append(CellView(number, [route.part for route in own], loads, between, work))
    return view
