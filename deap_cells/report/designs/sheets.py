"""A result as a CSV file or a workbook. `evaluate` reads the assignments of either back."""

from collections.abc import Iterator

from deap_cells.model.design import Design
from deap_cells.model.result import Result
from deap_cells.report.designs import decision, summary, workload
from deap_cells.report.wording import place_name
from deap_cells.storage.csv_text import write_csv
from deap_cells.storage.files import StrPath
from deap_cells.storage.workbook import Sheet, write_workbook
from deap_cells.study.sweeps.sweep import Sweep

_ASSIGNMENT = ("Part", "Plan", "Cell", "Volume", "Processing cost", "Machines visited")
_SWEEP = (
    *("Layout", "Max parts per cell", "Status", "Total cost", "Lower bound", "Machines", "Above pooled"),
    *("Most machines in a cell", "Share of parts made in one place", "Trips between areas", "Detailed here"),
)
# Excel holds at most 32,767 characters in a cell.
_MOST_CHARACTERS = 32_000


def write_assignments(result: Result, sweep: Sweep | None, path: StrPath) -> None:
    """With no design the columns are `status` and `reason`, which no reader can take for one."""
    if result.design:
        header, rows = _assignments(result.design)
        write_csv(path, [name.lower().replace(" ", "_") for name in header], rows)
    else:
        reasons = (summary.verdict(result), *summary.reasons(result))
        write_csv(path, ("status", "reason"), [(result.status, reason) for reason in reasons])


def write_sheets(result: Result, sweep: Sweep | None, path: StrPath) -> None:
    sheets: dict[str, Sheet] = {"Summary": (("Item", "Value"), _summary(result, sweep))}
    if result.design:
        sheets |= _design_sheets(result.design)
    elif result.closest:
        sheets["INFEASIBLE design"] = _assignments(result.closest)
    if result.alternatives:
        numbered = enumerate(result.alternatives, 1)
        rows = [(number, *item) for number, other in numbered for item in other.assignments]
        sheets["Alternatives"] = (("Alternative", "Part", "Plan", "Cell"), rows)
    if sweep:
        sheets["Cell counts"] = (_SWEEP, summary.sweep_rows(sweep))
    if assumptions := result.instance.background.assumptions:
        sheets["Assumptions"] = (("Assumed in reading",), [(line,) for line in assumptions])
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
            ("Grouping efficacy", design.efficacy),
            *_decision(design),
        ]
    rows += [("Reason", reason) for reason in summary.reasons(result)]
    if sweep and sweep.interrupted:
        rows.append(("Note", summary.INTERRUPTED_NOTE))
    return [*rows, *summary.run_facts(result)]


def _decision(design: Design) -> Iterator[tuple[str, object]]:
    if decision.knows_owned(design.instance):
        yield "Machines to buy", sum(design.purchases.values())
    yield "Duplicate machines", decision.duplicates(design)
    if design.instance.has_outside_work:
        yield "Moves", design.moves
    yield "Today's layout", decision.today_phrase(design.instance)
    for gain in decision.gains(design):
        for when, value in (("today", gain.today), ("in this design", gain.design)):
            yield (
                f"{gain.measure}, {when}{' (%)' * gain.is_share}",
                _as_percent(value) if gain.is_share else value,
            )
    if room := decision.headroom_sentence(design):
        yield "Headroom", room


def _design_sheets(design: Design) -> dict[str, Sheet]:
    load_unit = design.instance.background.load_unit
    unit = f" ({load_unit})" if load_unit else ""
    flows = [(cell, *flow) for cell, own in workload.flows(design).items() for flow in own]
    sheets: dict[str, Sheet] = {
        "Assignments": _assignments(design),
        "Machines per cell": _machines(design, unit),
        "Purchases": (("Machine", "Needed", "Owned", "To buy", "Price", "Cost"), summary.purchases(design)),
        "Duplicates": _duplicates(design, unit),
        "Flows": (("Cell", "From", "To", "Pieces"), flows),
    }
    return sheets | {"Work elsewhere": _work_elsewhere(design, unit)} if design.outside else sheets


def _machines(design: Design, unit: str) -> Sheet:
    shown = design.instance.background.shown_load
    capacity = {it.id: it.capacity and shown(it.capacity) for it in design.instance.machines}
    rows: list[tuple[object, ...]] = [
        (cell.number, name, copies, shown(load), capacity[name], _as_percent(utilisation))
        for cell in design.cells
        for name, copies, load, utilisation in cell.machines
    ]
    rows += [("Shared area", *item, None, capacity[item[0]], None) for item in design.shared_area.items()]
    return ("Cell", "Machine", "Copies", f"Load{unit}", f"Capacity of one{unit}", "Utilisation (%)"), rows


def _duplicates(design: Design, unit: str) -> Sheet:
    header = (
        *("Machine", "Cell", "Copies", "Needed for", f"Load{unit}", "Utilisation (%)", "Saving"),
        *("Forced by", "Of those, with a plan that avoids it", "Moves saved"),
    )
    shown = design.instance.background.shown_load
    return header, [
        (
            *(*it[:4], shown(it.load), _as_percent(it.utilisation), it.saving),
            *(_joined(it.parts), _joined(it.avoiders), it.moves_saved),
        )
        for it in workload.extra_copies(design)
    ]


def _work_elsewhere(design: Design, unit: str) -> Sheet:
    header = (
        *("Machine", "Cell", "Done in", f"Load{unit}", "Moves", "Move cost"),
        *("Copies to keep it", "Their cost", "Not allowed, since"),
    )
    shown = design.instance.background.shown_load
    return header, [
        (*it[:2], _joined(list(map(place_name, it.places))), shown(it.load), *it[4:])
        for it in workload.outside_work(design)
    ]


def _assignments(design: Design) -> Sheet:
    rows = zip(design.assignments, design.instance.parts, design.plans, design.needs, strict=True)
    plain = [
        (*assignment, part.volume, needs.cost, _joined([step.machine for step in plan.operations], " > "))
        for assignment, part, plan, needs in rows
    ]
    if not design.instance.allows_moves:
        return _ASSIGNMENT, plain
    sent_out = ("; ".join(names) for names in design.sent_out_by_part)
    return (*_ASSIGNMENT, "Sent out"), [(*row, names) for row, names in zip(plain, sent_out, strict=True)]


def _joined(names: list[str], separator: str = ", ") -> str:
    text = separator.join(names)
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}... ({len(names):,} in all)"


def _as_percent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 2)
