"""What every kind of report says about a result, so that they all agree."""

from typing import NamedTuple

import numpy as np

from deap_cells.model.design import Design
from deap_cells.model.grouping import Grouping
from deap_cells.model.instance import Instance
from deap_cells.model.labels import match_cells
from deap_cells.model.result import GIVEN, Result
from deap_cells.model.traffic import traffic
from deap_cells.model.wording import counted
from deap_cells.report.wording import shown
from deap_cells.study.sweeps.sweep import Sweep

INTERRUPTED_NOTE = "Interrupted: the last search was cut short, and any after it were not run."


class Purchase(NamedTuple):
    """A machine type in use. `cost` is that of the copies to buy."""

    machine: str
    needed: int
    owned: int
    to_buy: int
    price: float
    cost: float


class Difference(NamedTuple):
    """The parts that another design makes by another plan, and those that it puts in another cell."""

    replanned: list[str]
    moved: list[str]


class SweepRow(NamedTuple):
    """A line of the table of cell counts. A figure is None where there is no design."""

    label: str
    max_parts: int
    status: str
    cost: float | None = None
    lower_bound: float | None = None
    machines: int | None = None
    above_pooled: float | None = None
    largest_cell: int | None = None
    parts_in_one_place: float | None = None
    trips: float | None = None
    detailed: bool = False


def verdict(result: Result) -> str:
    """The status in plain words."""
    if result.design is None and result.algorithm == GIVEN:
        return "This design is infeasible"
    return {
        "optimal": "Proved optimal",
        "feasible": "Feasible, not proved optimal",
        "infeasible": "No feasible design exists",
        "unknown": "No feasible design was found, and none is ruled out",
    }[result.status]


def limits(instance: Instance) -> str:
    """`3 cells, at most 5 parts in each`."""
    rules = [counted(instance.cells, "cell")]
    if instance.max_parts_per_cell is not None:
        where = "each" if len(set(instance.cell_limits)) == 1 else "the largest"
        rules.append(f"at most {counted(max(instance.cell_limits), 'part')} in {where}")
    if instance.min_parts_per_cell:
        rules.append(f"at least {counted(instance.min_parts_per_cell, 'part')} in each")
    if instance.max_machines_per_cell:
        rules.append(f"at most {counted(instance.max_machines_per_cell, 'machine')} in each")
    if instance.machines and all(machine.max_total == machine.owned for machine in instance.machines):
        rules.append("no purchases")
    return ", ".join(rules)


def gap_note(result: Result, way: str = "the exact solver for {seconds} s") -> str:
    """How to read the gap, and that `way` would narrow it, if it would."""
    from deap_cells.exact.choice import seconds_to_tighten

    note = "The gap usually overstates the distance to the optimum."
    seconds = seconds_to_tighten(result.instance, result.gap or 0.0)
    if result.algorithm == "exact" or not seconds:
        return note
    return f"{note} To tighten the bound, use {way.format(seconds=seconds)}."


def standing(result: Result) -> tuple[str, float]:
    """What a design is measured against: the bound on its cost, or else the objective that chose it."""
    if result.has_own_objective:
        return f"Objective {result.objective}", result.objective_value or 0.0
    return "Lower bound", result.lower_bound


def reasons(result: Result) -> tuple[str, ...]:
    """Why there is no design: the causes, or else the limits that the closest one breaks."""
    return result.causes or (result.closest.violations if result.closest else ())


def closest_title(result: Result) -> str:
    """What to call `result.closest`."""
    which = "the design as given" if result.algorithm == GIVEN else "the least overloaded design found"
    return f"INFEASIBLE: {which}"


def run_facts(result: Result | Grouping) -> list[tuple[str, str | float]]:
    """How the search went, without what does not apply to it."""
    if result.algorithm == GIVEN:
        return []
    counters = result.counters if isinstance(result, Result) else {}
    facts: list[tuple[str, str | float | None]] = [
        ("Algorithm", result.algorithm),
        ("Seed", None if result.seed is None else str(result.seed)),
        ("Stopped", result.stop_reason or None),
        ("Seconds", round(result.seconds, 2)),
        ("Generations", result.generations or None),
        ("Evaluations", result.evaluations or None),
        *((name.replace("_", " ").capitalize(), count or None) for name, count in counters.items()),
    ]
    return [(name, value) for name, value in facts if value is not None]


def purchases(design: Design) -> list[Purchase]:
    """Every machine type in use, the dearest purchase first."""
    rows = []
    for name, needed in design.copies.items():
        machine = design.instance.machine_by_id[name]
        rows.append(
            Purchase(
                name, needed, machine.owned, machine.to_buy(needed), machine.cost, machine.cost_of(needed)
            )
        )
    return sorted(rows, key=lambda row: (-row.cost, -row.to_buy))


def difference(design: Design, other: Design) -> Difference:
    """Cells are paired by the parts that they share, whatever their numbers."""
    pairs = list(zip(design.assignments, other.assignments, strict=True))
    made = [(old.part, old.cell - 1, new.cell - 1) for old, new in pairs if old.cell and new.cell]
    old_cells, new_cells = np.array([cells for _, *cells in made], int).reshape(-1, 2).T
    partner = match_cells(old_cells, new_cells, np.zeros(design.instance.cells, np.int64))
    return Difference(
        [old.part for old, new in pairs if old.plan != new.plan],
        [part for part, old, new in made if partner[old] != new],
    )


def sweep_rows(sweep: Sweep) -> list[SweepRow]:
    """The pooled shop, then each cell count."""
    best = sweep.best

    def row(label: str, result: Result, above: float | None) -> SweepRow:
        design, most = result.design, max(result.instance.cell_limits)
        if design is None:
            status = "infeasible" if result.status == "infeasible" else "none found"
            return SweepRow(label, most, status)
        if design.cells_used < result.instance.cells:
            label += f" ({design.cells_used} used)"
        if result.has_own_objective:
            label += f", {result.objective} {shown(result.objective_value)}"
        bound = None if result.has_own_objective else result.lower_bound
        figures = (design.total_cost, bound, sum(design.copies.values()), above)
        largest, own = max(sum(use.copies for use in cell.machines) for cell in design.cells), traffic(design)
        return SweepRow(
            label,
            most,
            result.status,
            *figures,
            largest,
            own.parts_in_one_place,
            own.trips,
            detailed=result is best,
        )

    rows = [row("One pooled shop", sweep.pooled, None)] if sweep.pooled else []
    return rows + [
        row(counted(result.instance.cells, "cell"), result, sweep.price_of_independence(result))
        for result in sweep.results
    ]
