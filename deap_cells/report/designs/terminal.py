"""Results on standard output. A large shop is cut to a few screens; the files hold all of it."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType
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
from deap_cells.report.designs import summary
from deap_cells.report.wording import listed, percent, shortened, shown
from deap_cells.study.sweeps.sweep import Sweep

# A design of more parts is cut.
MOST_PARTS = 150
NAMES_WHEN_CUT = 8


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
    print_blocks([title, *_design(design), fact_grid(_costs(design)), *_violations(design)])


def print_sweep(sweep: Sweep) -> None:
    """Print the best count's result, then the cost of every count beside the pooled shop."""
    rows = [
        (
            row.label + (" *" if row.detailed else ""),
            amount(row.max_parts),
            row.status,
            *map(shown, (row.cost, row.lower_bound, row.machines, row.above_pooled)),
        )
        for row in summary.sweep_rows(sweep)
    ]
    headers = ("Layout", ">Max parts", "Status", ">Total cost", ">Bound", ">Machines", ">Above pooled")
    notes = ["* The best count, shown in full above."] if sweep.best.design else []
    if sweep.interrupted:
        notes.append(summary.INTERRUPTED_NOTE)
    print_blocks([*_result(sweep.overall), plain_table(headers, rows), *map(text_line, notes)])


def _result(result: Result) -> Iterator[RenderableType]:
    design = result.design
    state = text_line(summary.verdict(result), "green" if design else "bold red")
    yield Text.assemble(heading(result.instance.name), ": ", state)
    facts: list[tuple[str, str | float]] = [
        ("Status", result.status),
        ("Limits", summary.limits(result.instance)),
    ]
    if design:
        yield from _design(design)
        yield from _alternatives(design, result.alternatives)
        facts += [*_costs(design), summary.standing(result)]
        if result.status != "optimal" and result.gap is not None:
            facts.append(("Gap", f"{percent(result.gap)}. {summary.GAP_NOTE}"))
    else:
        if result.closest:
            yield text_line(summary.closest_title(result), "bold red")
            yield from _cells(result.closest)
            yield from _violations(result.closest)
        yield from bullets("Why there is no design", result.causes)
    yield fact_grid([*facts, *summary.run_facts(result)])


def _design(design: Design) -> Iterator[RenderableType]:
    yield from _cells(design)
    yield from _loads(design)
    to_buy = [row for row in summary.purchases(design) if row.to_buy]
    if to_buy:
        rows = [(shortened(row.machine), *map(amount, row[1:])) for row in to_buy]
        headers = ("Machine to buy", ">Needed", ">Owned", ">Buy", ">Price", ">Cost")
        yield cut_table(headers, rows, "dearest")


def _cells(design: Design) -> Iterator[RenderableType]:
    large = len(design.assignments) > MOST_PARTS
    most = NAMES_WHEN_CUT if large else MOST_PARTS
    rows = []
    for cell in design.cells:
        parts = [f"{shortened(part)}({shortened(plan)})" for part, plan, _ in cell.assignments]
        machines = [
            shortened(use.machine) + (f" (x{use.copies:,})" if use.copies > 1 else "")
            for use in cell.machines
        ]
        if parts:
            rows.append((str(cell.number), listed(parts, most), listed(machines, most) or "none"))
    yield cut_table((">Cell", "Parts (plan)", "Machines"), rows, "first")
    if empty := design.instance.cells - design.cells_used:
        yield text_line(f"{counted(empty, 'cell stays', 'cells stay')} empty.")
    if large:
        yield text_line("For every part and machine, write a report: --output report.html", "dim")


def _loads(design: Design) -> Iterator[RenderableType]:
    uses = [(cell.number, use) for cell in design.cells for use in cell.machines]
    if len(uses) > MOST_ROWS:
        uses.sort(key=lambda pair: (-(pair[1].utilisation or 0), -pair[1].load))
    rows = [
        (
            str(number),
            shortened(use.machine),
            amount(use.copies),
            amount(use.load),
            "-" if use.utilisation is None else percent(use.utilisation),
        )
        for number, use in uses
    ]
    if any(use.load for _, use in uses):
        yield cut_table((">Cell", "Machine", ">Copies", ">Load", ">Utilisation"), rows, "busiest")


def _costs(design: Design) -> list[tuple[str, str | float]]:
    to_buy = counted(sum(design.purchases.values()), "machine")
    return [
        ("Total cost", amount(design.total_cost) + ("" if design.feasible else " (INFEASIBLE)")),
        ("Processing cost", design.processing_cost),
        ("Machine cost", f"{amount(design.machine_cost)} ({to_buy} to buy)"),
    ]


def _alternatives(design: Design, alternatives: Sequence[Design]) -> Iterator[RenderableType]:
    for number, other in enumerate(alternatives, 1):
        replanned, moved = summary.difference(design, other)
        changes = [
            f"another {what} for {listed([shortened(name) for name in names], NAMES_WHEN_CUT)}"
            for what, names in (("plan", replanned), ("cell", moved))
            if names
        ]
        yield text_line(f"Alternative {number}, equally good: {'; '.join(changes)}")
        if len(design.assignments) <= MOST_PARTS:
            yield from _cells(other)


def _violations(design: Design) -> Iterator[RenderableType]:
    return bullets("Limits that it breaks", design.violations)
