"""Results on standard output. A large shop is cut to a few screens; the files hold all of it."""

from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from deap_cells.model.design import Design
from deap_cells.model.result import Result
from deap_cells.model.wording import amount, counted, printable
from deap_cells.report import summary
from deap_cells.report.summary import listed, percent, shortened, shown
from deap_cells.study.sweep import Sweep, cells_used

# A table of more rows than MOST_ROWS, or a design of more parts than MOST_PARTS, is cut.
MOST_ROWS = 40
MOST_PARTS = 150
ROWS_WHEN_CUT = 15
NAMES_WHEN_CUT = 8
PIPED_WIDTH = 110


def print_outcome(outcome: Result | Sweep) -> None:
    """`print_result` or `print_sweep`, whichever fits."""
    if isinstance(outcome, Sweep):
        print_sweep(outcome)
    else:
        print_result(outcome)


def print_result(result: Result) -> None:
    """Print the design, its costs and the run; or why there is no design."""
    _print(_result(result))


def print_design(design: Design) -> None:
    """Print a design as the paper's Table 3 does, with its loads, its costs and any broken limits."""
    state = _line("feasible", "green") if design.feasible else _line("INFEASIBLE", "bold red")
    heading = Text.assemble(_title(design.instance.name), ": ", state)
    _print([heading, *_design(design), _facts(_costs(design)), *_violations(design)])


def print_sweep(sweep: Sweep) -> None:
    """Print the cheapest count's result, then the cost of every count beside the pooled shop."""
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
    notes = ["* The cheapest count, shown in full above."] if sweep.best.design else []
    if sweep.interrupted:
        notes.append(summary.INTERRUPTED_NOTE)
    _print([*_result(sweep.best), _table(headers, rows), *map(_line, notes)])


def _result(result: Result) -> Iterator[RenderableType]:
    design = result.design
    state = _line(summary.verdict(result), "green" if design else "bold red")
    yield Text.assemble(_title(result.instance.name), ": ", state)
    facts: list[tuple[str, str | float]] = [
        ("Status", result.status),
        ("Limits", summary.limits(result.instance)),
    ]
    if design:
        yield from _design(design)
        yield from _alternatives(design, result.alternatives)
        facts += [*_costs(design), ("Lower bound", result.lower_bound)]
        if result.status != "optimal":
            facts.append(("Gap", f"{percent(result.gap or 0)}. {summary.GAP_NOTE}"))
    else:
        if result.closest:
            yield _line(summary.closest_title(result), "bold red")
            yield from _cells(result.closest)
            yield from _violations(result.closest)
        yield from _bullets("Why there is no design", result.causes)
    yield _facts([*facts, *summary.run_facts(result)])


def _design(design: Design) -> Iterator[RenderableType]:
    yield from _cells(design)
    yield from _loads(design)
    to_buy = [row for row in summary.purchases(design) if row.to_buy]
    if to_buy:
        rows = [(shortened(row.machine), *map(amount, row[1:])) for row in to_buy]
        headers = ("Machine to buy", ">Needed", ">Owned", ">Buy", ">Price", ">Cost")
        yield _cut_table(headers, rows, "dearest")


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
    yield _cut_table((">Cell", "Parts (plan)", "Machines"), rows, "first")
    if empty := design.instance.cells - cells_used(design):
        yield _line(f"{counted(empty, 'cell stays', 'cells stay')} empty.")
    if large:
        yield _line("For every part and machine, write a report: --output report.html", "dim")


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
        yield _cut_table((">Cell", "Machine", ">Copies", ">Load", ">Utilisation"), rows, "busiest")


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
        yield _line(f"Alternative {number}, at the same cost: {'; '.join(changes)}")
        if len(design.assignments) <= MOST_PARTS:
            yield from _cells(other)


def _violations(design: Design) -> Iterator[RenderableType]:
    return _bullets("Limits that it breaks", design.violations)


def _bullets(title: str, sentences: Sequence[str]) -> Iterator[RenderableType]:
    if sentences:
        lines = [_line(f"- {sentence}") for sentence in sentences[:MOST_ROWS]]
        if len(sentences) > MOST_ROWS:
            lines.append(_line(f"and {len(sentences) - MOST_ROWS:,} more"))
        yield Text("\n").join([_line(f"{title}:", "bold"), *lines])


def _facts(facts: Iterable[tuple[str, str | float]]) -> Table:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for name, value in facts:
        grid.add_row(_line(name), _line(shown(value)), style="bold" if name == "Total cost" else None)
    return grid


def _cut_table(headers: Sequence[str], rows: Sequence[Sequence[str]], kept: str) -> Table:
    if len(rows) <= MOST_ROWS:
        return _table(headers, rows)
    table = _table(headers, rows[:ROWS_WHEN_CUT])
    table.caption = f"The {kept} {ROWS_WHEN_CUT} of {len(rows):,}."
    return table


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """A header that starts with `>` marks a column of numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, caption_justify="left")
    for header in headers:
        table.add_column(header.lstrip(">"), justify="right" if header[0] == ">" else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(_line, row))
    return table


def _title(name: str) -> Text:
    return _line(shortened(name, 60), "bold")


def _line(text: str, style: str = "") -> Text:
    """rich reads no markup in a Text."""
    return Text(printable(text), style)


def _print(blocks: Iterable[RenderableType]) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = PIPED_WIDTH
    with console.capture() as captured:
        for block in blocks:
            console.print(block)
            console.print()
    text = "\n".join(line.rstrip() for line in captured.get().rstrip().split("\n"))
    print(text.encode(console.encoding, "backslashreplace").decode(console.encoding), flush=True)
