"""A shop in a few lines, by which a person can tell whether it was read right."""

from collections.abc import Iterator

from deap_cells.io.loads import load_line
from deap_cells.io.notes import some
from deap_cells.model.instance import Instance
from deap_cells.model.records import Part
from deap_cells.model.rules import rule_phrases
from deap_cells.model.wording import amount, counted

_SHOWN_PARTS = 3


def summary_lines(instance: Instance, sized: bool) -> Iterator[str]:
    plans = [plan for part in instance.parts for plan in part.plans]
    sizes = (
        counted(len(instance.parts), "part"),
        counted(len(plans), "plan"),
        counted(sum(len(plan.operations) for plan in plans), "operation"),
        counted(len(instance.machines), "machine type"),
    )
    yield f"{instance.name}: {', '.join(sizes)}"
    if sized:
        limits = {"parts": instance.max_parts_per_cell, "machines": instance.max_machines_per_cell}
        stated = [f"most {kind} in a cell: {limit}" for kind, limit in limits.items() if limit is not None]
        yield f"{counted(instance.cells, 'cell')}, {', '.join(stated) or 'no size limit'}"
    if instance.has_rules:
        yield f"Rules: {', '.join(rule_phrases(instance))}"
    yield f"Machine types: {some([machine.id for machine in instance.machines], 8) or 'none'}"
    yield from (_routing(part, " > " if instance.ordered else ", ") for part in instance.parts[:_SHOWN_PARTS])
    yield from filter(None, [load_line(instance.parts, instance.background.time_unit)])
    if not instance.ordered:
        yield "The file holds no order of operations, so reports give no trips or flows"


def _routing(part: Part, separator: str) -> str:
    plan = part.plans[0]
    route = separator.join(f"{step.machine} ({amount(step.time)})" for step in plan.operations[:12])
    nothing = "no machine" if plan.price is None else f"bought in at {amount(plan.price)}"
    more = f"{separator}..." if plan.operations[12:] else ""
    return f"Part {part.id}, volume {amount(part.volume)}, plan {plan.id}: {route or nothing}{more}"
