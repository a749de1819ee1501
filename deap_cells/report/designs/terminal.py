"""Results on standard output. A large shop is cut to a few screens; the files hold all of it."""

from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from deap_cells.model.design import Design
from deap_cells.model.result import Result
from deap_cells.model.wording import amount, counted
from deap_cells.report.blocks import (
    MOST_ROWS,
    bullets,
    cut_table,
    fact_grid,
    heading,
    plain_table,
    print_blocks,
    text_line,
)
from deap_cells.report.designs import decision, summary, workload
from deap_cells.report.wording import listed, percent, place_name, rough, shortened, shown
from deap_cells.study.sweeps.sweep import Sweep

# A design of more parts is cut.
MOST_PARTS = 150
NAMES_WHEN_CUT = 8
MOST_PURCHASES = 12


def print_outcome(outcome: Result | Sweep) -> None:
    """`print_result` or `print_sweep`, whichever fits."""
    if isinstance(outcome, Sweep):
        print_sweep(outcome)
    else:
        print_result(outcome)


def print_result(result: Result) -> None:
    """Print the design, its costs and the run; or why there is no design."""
    print_blocks(_result(result))


def print_design(design: Design) -> None:
    """Print a design as the paper's Table 3 does, with its loads, its costs and any broken limits."""
    state = text_line("feasible", "green") if design.feasible else text_line("INFEASIBLE", "bold red")
    title = Text.assemble(heading(design.instance.name), ": ", state)
    print_blocks(
        [
            title,
            *_design(design),
            *_purchases(design),
            *_gains(design),
            fact_grid(_costs(design)),
            *_violations(design),
        ]
    )


def print_sweep(sweep: Sweep) -> None:
    """Print the best count's result, then the cost of every count beside the pooled shop."""
    rows = [
        (
            row.label + (" *" if row.detailed else ""),
            row.status,
            *map(shown, (row.cost, row.above_pooled, row.machines, row.largest_cell)),
            "" if row.parts_in_one_place is None else percent(row.parts_in_one_place),
            "" if row.trips is None else rough(row.trips),
        )
        for row in summary.sweep_rows(sweep)
    ]
    headers = (
        "Layout",
        "Status",
        ">Total cost",
        ">Above pooled",
        ">Machines",
        ">In a cell",
        ">One place",
        ">Trips",
    )
    notes = (
        ["* The best count, shown above. In a cell: its most machines. One place: the parts made in one."]
        if sweep.best.design
        else []
    )
    if sweep.interrupted:
        notes.append(summary.INTERRUPTED_NOTE)
    print_blocks([*_result(sweep.overall), plain_table(headers, rows), *map(text_line, notes)])


def _result(result: Result) -> Iterator[RenderableType]:
    """The decision comes last, so that it is what stays on the screen."""
    design = result.design
    state = text_line(summary.verdict(result), "green" if design else "bold red")
    yield Text.assemble(heading(result.instance.name), ": ", state)
    run = fact_grid([("Limits", summary.limits(result.instance)), *summary.run_facts(result)])
    facts: list[tuple[str, str | float]] = []
    if design:
        yield from (*_design(design), *_alternatives(design, result.alternatives), run)
        yield from (*_purchases(design), *_gains(design))
        facts += [*_costs(design), summary.standing(result)]
        if result.status != "optimal" and result.gap is not None:
            note = summary.gap_note(result, "solve --algorithm exact --time-limit {seconds}")
            facts.append(("Gap", f"{percent(result.gap)}. {note}"))
    else:
        if result.closest:
            yield text_line(summary.closest_title(result), "bold red")
            yield from _cells(result.closest)
        yield run
        yield from _violations(result.closest) if result.closest else ()
        yield from bullets("Why there is no design", result.causes)
    yield fact_grid([*facts, ("Status", result.status)])


def _design(design: Design) -> Iterator[RenderableType]:
    yield from _cells(design)
    yield from _loads(design)
    if outside := workload.outside_work(design):
        rows = [
            (
                str(it.cell),
                shortened(it.machine),
                listed(list(map(place_name, it.places)), 3),
                rough(it.moves),
            )
            for it in outside
        ]
        yield cut_table((">Cell", "Work elsewhere", "Done in", ">Moves"), rows, "largest")


def _purchases(design: Design) -> Iterator[RenderableType]:
    """In a line, so that the whole decision fits on a screen."""
    if names := [f"{shortened(name)} (x{count:,})" for name, count in decision.machines_to_add(design)]:
        label = "To buy" if decision.knows_owned(design.instance) else "Duplicates"
        yield text_line(f"{label}: {listed(names, MOST_PURCHASES)}")
    if not decision.knows_owned(design.instance) and decision.duplicates(design):
        yield text_line(decision.ON_HAND_NOTE, "dim")


def _gains(design: Design) -> Iterator[RenderableType]:
    rows = [(gain.measure, *gain.texts) for gain in decision.gains(design)]
    table = plain_table(("Gain", ">Today", ">Design"), rows)
    yield Group(table, text_line(f"Today is {decision.today_phrase(design.instance)}.", "dim"))


def _cells(design: Design) -> Iterator[RenderableType]:
    large = len(design.assignments) > MOST_PARTS
    most = NAMES_WHEN_CUT if large else MOST_PARTS
    rows = []
    for cell in design.cells:
        parts = [f"{shortened(part)}({shortened(plan)})" for part, plan, _ in cell.assignments]
        machines = [_copies(use.machine, use.copies) for use in cell.machines]
        if parts:
            rows.append((str(cell.number), listed(parts, most), listed(machines, most) or "none"))
    yield cut_table((">Cell", "Parts (plan)", "Machines"), rows, "first")
    if design.shared_area:
        yield text_line(
            f"Shared area: {listed([_copies(*item) for item in design.shared_area.items()], most)}"
        )
    if bought := [shortened(row.part) for row in workload.bought_parts(design)]:
        yield text_line(f"Bought in: {listed(bought, most)}")
    if empty := design.instance.cells - design.cells_used:
        yield text_line(f"{counted(empty, 'cell stays', 'cells stay')} empty.")
    if large:
        yield text_line("For every part and machine, write a report: --output report.html", "dim")


def _copies(machine: str, copies: int) -> str:
    return shortened(machine) + (f" (x{copies:,})" if copies > 1 else "")


def _loads(design: Design) -> Iterator[RenderableType]:
    uses = [(cell.number, use) for cell in design.cells for use in cell.machines]
    if len(uses) > MOST_ROWS:
        uses.sort(key=lambda pair: (-(pair[1].utilisation or 0), -pair[1].load))
    rows = [
        (
            str(number),
            shortened(use.machine),
            amount(use.copies),
            design.instance.background.load_text(use.load, rough),
            "-" if use.utilisation is None else percent(use.utilisation),
        )
        for number, use in uses
    ]
    if any(use.load for _, use in uses):
        yield cut_table((">Cell", "Machine", ">Copies", ">Load", ">Utilisation"), rows, "busiest")


def _costs(design: Design) -> list[tuple[str, str | float]]:
    facts: list[tuple[str, str | float]] = [
        ("Total cost", amount(design.total_cost) + ("" if design.feasible else " (INFEASIBLE)")),
        ("Processing cost", design.processing_cost),
        ("Machine cost", f"{amount(design.machine_cost)} ({decision.machines_phrase(design)})"),
    ]
    if design.instance.has_outside_work:
        facts.append(("Move cost", f"{amount(design.move_cost)} ({rough(design.moves)} moves)"))
    facts.append(("Efficacy", f"{design.efficacy:.4f}"))
    room = decision.headroom_sentence(design)
    return [*facts, ("Headroom", room)] if room else facts


def _alternatives(design: Design, alternatives: Sequence[Design]) -> Iterator[RenderableType]:
    for number, other in enumerate(alternatives, 1):
        replanned, moved = summary.difference(design, other)
        changes = [
            f"another {what} for {listed([shortened(name) for name in names], NAMES_WHEN_CUT)}"
            for what, names in (("plan", replanned), ("cell", moved))
            if names
        ]
        yield text_line(
            f"Alternative {number}, equally good: {'; '.join(changes) or 'other work is sent out'}"
        )
        if len(design.assignments) <= MOST_PARTS:
            yield from _cells(other)


def _violations(design: Design) -> Iterator[RenderableType]:
    return bullets("Limits that it breaks", design.violations)
