"""A result as a CSV file or a workbook. `evaluate` reads the assignments of either back."""

from deap_cells.model.design import Design
from deap_cells.model.result import Result
from deap_cells.report.designs import summary
from deap_cells.report.designs.workload import extra_copies, flows
from deap_cells.storage.csv_text import write_csv
from deap_cells.storage.files import StrPath
from deap_cells.storage.workbook import Sheet, write_workbook
from deap_cells.study.sweeps.sweep import Sweep

_ASSIGNMENT = ("Part", "Plan", "Cell", "Volume", "Processing cost", "Machines visited")
# Excel holds at most 32,767 characters in a cell.
_MOST_CHARACTERS = 32_000


def write_assignments(result: Result, sweep: Sweep | None, path: StrPath) -> None:
    """With no design the columns are `status` and `reason`, which no reader can take for one."""
    if result.design:
        header = [name.lower().replace(" ", "_") for name in _ASSIGNMENT]
        write_csv(path, header, _assignments(result.design))
    else:
        reasons = (summary.verdict(result), *summary.reasons(result))
        write_csv(path, ("status", "reason"), [(result.status, reason) for reason in reasons])


def write_sheets(result: Result, sweep: Sweep | None, path: StrPath) -> None:
    sheets: dict[str, Sheet] = {"Summary": (("Item", "Value"), _summary(result, sweep))}
    if result.design:
        sheets |= _design_sheets(result.design)
    elif result.closest:
        sheets["INFEASIBLE design"] = (_ASSIGNMENT, _assignments(result.closest))
    if result.alternatives:
        numbered = enumerate(result.alternatives, 1)
        rows = [(number, *item) for number, other in numbered for item in other.assignments]
        sheets["Alternatives"] = (("Alternative", "Part", "Plan", "Cell"), rows)
    if sweep:
        header = (
            "Layout",
            "Max parts per cell",
            "Status",
            "Total cost",
            "Lower bound",
            "Machines",
            "Above pooled",
            "Detailed here",
        )
        sheets["Cell counts"] = (header, summary.sweep_rows(sweep))
    write_workbook(path, sheets)


def _summary(result: Result, sweep: Sweep | None) -> list[tuple[str, object]]:
    rows: list[tuple[str, object]] = [
        ("Shop", result.instance.name),
        ("Limits", summary.limits(result.instance)),
        ("Status", result.status),
        ("Verdict", summary.verdict(result)),
    ]
    if design := result.design:
        rows += [
            ("Total cost", design.total_cost),
            *((name.replace("_", " ").capitalize(), cost) for name, cost in design.costs.items()),
            summary.standing(result),
            *([] if result.gap is None else [("Gap to the bound (%)", _as_percent(result.gap))]),
            ("Parts", len(design.assignments)),
            ("Cells used", design.cells_used),
            ("Machines to buy", sum(design.purchases.values())),
        ]
    rows += [("Reason", reason) for reason in summary.reasons(result)]
    if sweep and sweep.interrupted:
        rows.append(("Note", summary.INTERRUPTED_NOTE))
    return [*rows, *summary.run_facts(result)]


def _design_sheets(design: Design) -> dict[str, Sheet]:
    machines = design.instance.machine_by_id
    uses = [
        (cell.number, name, copies, load, machines[name].capacity, _as_percent(utilisation))
        for cell in design.cells
        for name, copies, load, utilisation in cell.machines
    ]
    extras = [
        (
            *extra[:5],
            _as_percent(extra.utilisation),
            extra.saving,
            _joined(extra.parts),
            _joined(extra.avoiders),
        )
        for extra in extra_copies(design)
    ]
    about_extras = ("Load", "Utilisation (%)", "Saving", "Forced by", "Of those, with a plan that avoids it")
    return {
        "Assignments": (_ASSIGNMENT, _assignments(design)),
        "Machines per cell": (
            ("Cell", "Machine", "Copies", "Load", "Capacity of one", "Utilisation (%)"),
            uses,
        ),
        "Purchases": (("Machine", "Needed", "Owned", "To buy", "Price", "Cost"), summary.purchases(design)),
        "Duplicates": (("Machine", "Cell", "Copies", "Needed for", *about_extras), extras),
        "Flows": (
            ("Cell", "From", "To", "Pieces"),
            [(cell, *flow) for cell, moves in flows(design).items() for flow in moves],
        ),
    }


def _assignments(design: Design) -> list[tuple[object, ...]]:
    rows = zip(design.assignments, design.instance.parts, design.plans, design.needs, strict=True)
    return [
        (*assignment, part.volume, needs.cost, _joined([step.machine for step in plan.operations], " > "))
        for assignment, part, plan, needs in rows
    ]


def _joined(names: list[str], separator: str = ", ") -> str:
    text = separator.join(names)
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}... ({len(names):,} in all)"


def _as_percent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 2)
