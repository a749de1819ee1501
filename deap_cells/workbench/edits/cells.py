"""Step 2: a part's cell and plan, the work that is sent out, and the pins."""

from collections.abc import Iterable

from deap_cells.model.assignments import genes_of
from deap_cells.model.design import Assignment, Design, Slot
from deap_cells.model.errors import InputError
from deap_cells.model.genes import KEPT, SENT_OUT, slot_position
from deap_cells.model.wording import quoted
from deap_cells.workbench.edits import item_at
from deap_cells.workbench.pricing import PricedScenario
from deap_cells.workbench.scenario import Scenario


def _with_design(now: PricedScenario, design: Design) -> Scenario:
    if (design.assignments, design.sent_out) == (now.design.assignments, now.design.sent_out):
        return now.scenario
    cells = now.scenario.cells.but(assignments=design.assignments, sent_out=design.sent_out, search=None)
    return now.scenario.but(cells=cells, floor=now.scenario.floor.but(search=None))


def move_part(now: PricedScenario, part: int, value: int) -> Scenario:
    """To that cell. A part that was bought in takes the first plan by which it is made."""
    own = item_at(now.shop.parts, part)
    made = [it.id for it in (now.design.plans[part], *own.plans) if it.price is None]
    if not made:
        raise InputError(f"part {quoted(own.id)} can only be bought in")
    return _assigned(now, part, Assignment(own.id, made[0], value))


def choose_plan(now: PricedScenario, part: int, value: int) -> Scenario:
    own = item_at(now.shop.parts, part)
    cell = now.design.assignments[part].cell or own.cell or 1
    return _assigned(now, part, Assignment(own.id, item_at(own.plans, value).id, cell))


def _assigned(now: PricedScenario, part: int, assignment: Assignment) -> Scenario:
    """Work that is new to the cell is sent out, unless a copy there costs less and breaks no more limits."""
    shop, before = now.shop, now.design
    assignments = [*before.assignments[:part], assignment, *before.assignments[part + 1 :]]

    design = Design(shop, genes_of(shop, assignments, before.sent_out))
    if shop.allows_moves:
        new = [Slot(name, assignment.cell or 1) for name in design.needs[part].loads]
        new = [slot for slot in new if slot not in before.work]
        design = _sending(design, new, SENT_OUT)
        for slot in new:
            kept = _sending(design, [slot], KEPT)
            # A further copy mends no limit, and those are slow to check.
            if kept.total_cost < design.total_cost:
                design = min(design, kept, key=lambda it: (len(it.violations), it.total_cost))
    return _with_design(now, design)


def _sending(design: Design, slots: Iterable[Slot], gene: int) -> Design:
    shop, genes = design.instance, list(design.genes)
    for machine, cell in slots:
        genes[slot_position(shop.machine_index[machine], cell - 1, len(shop.parts), shop.cells)] = gene
    return Design(shop, genes)


def send_out(now: PricedScenario, machine: int, cell: int, value: bool) -> Scenario:
    shop, design = now.shop, now.design
    if not shop.allows_moves:
        raise InputError("no work may leave its cell until a move has a cost")
    slot = Slot(item_at(shop.machines, machine).id, cell)
    slots = [it for it in design.sent_out if it != slot] + [slot] * value
    return _with_design(now, Design.from_assignments(shop, design.assignments, slots))


def _pinning(now: PricedScenario, parts: list[str], is_pinned: bool) -> Scenario:
    others = set(now.scenario.pins).difference(parts)
    return now.scenario.but(pins=tuple(sorted(others.union(parts * is_pinned))))


def pin_part(now: PricedScenario, part: int, value: bool) -> Scenario:
    return _pinning(now, [item_at(now.design.assignments, part).part], value)


def pin_cell(now: PricedScenario, cell: int, value: bool) -> Scenario:
    return _pinning(now, [it.part for it in now.design.assignments if it.cell == cell], value)


def unpin_all(now: PricedScenario) -> Scenario:
    return now.scenario.but(pins=())


def pinned(scenario: Scenario) -> list[Assignment]:
    pins = set(scenario.pins)
    return [it for it in scenario.cells.assignments if it.part in pins]
