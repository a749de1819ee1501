"""Scenarios side by side."""

from collections.abc import Iterator
from typing import Any

import msgspec

from deap_cells.model.changes import Earlier, changes_from
from deap_cells.model.wording import amount, counted
from deap_cells.report.designs import decision, summary
from deap_cells.report.wording import money, rough, shown
from deap_cells.solving.starts import with_changes
from deap_cells.workbench.pricing import PricedScenario

_MOST_NAMES = 12


def figures(scenarios: list[PricedScenario]) -> dict[str, list[str]]:
    """A row for each figure or setting that any of them has."""
    columns = [{} if it.lacks("design") else dict(_figures_of(it)) for it in scenarios]
    settings = list(map(_settings_of, scenarios))
    return _rows(columns) | {name: row for name, row in _rows(settings).items() if len(set(row)) > 1}


def _rows(columns: list[dict[str, str]]) -> dict[str, list[str]]:
    names = dict.fromkeys(name for it in sorted(columns, key=len, reverse=True) for name in it)
    return {name: [it.get(name, "") for it in columns] for name in names}


def _figures_of(it: PricedScenario) -> Iterator[tuple[str, str]]:
    view, broken = it.view, len(it.view.violations)
    yield (
        "Status",
        f"Infeasible: breaks {counted(broken, 'limit')}" if broken else summary.status_words(it.result),
    )
    yield "Total cost", money(view.total_cost)
    yield from ((name.replace("_", " ").capitalize(), money(cost)) for name, cost in view.costs.items())
    yield "Cells used", amount(len(view.used_cells))
    yield "Machines in use", amount(view.copies)
    yield "Machines to buy", amount(view.to_buy)
    yield from ((gain.measure, gain.texts[1]) for gain in decision.gains(view))
    yield "Limits", summary.limits(it.shop)
    if not it.lacks("layout"):
        yield "Travel (m)", rough(it.layout.travel) + ("" if it.layout.feasible else ", infeasible")


def _settings_of(it: PricedScenario) -> dict[str, str]:
    inputs, floor = it.scenario.inputs, it.scenario.floor
    given: dict[str, Any] = msgspec.to_builtins(inputs.settings) | msgspec.to_builtins(floor.options)
    given["columns"] = [
        f"{role}={name}" for role, names in given.get("columns", {}).items() for name in names
    ]
    flags = {
        f"--{name.replace('_', '-')}": "; ".join(value) if isinstance(value, list) else _text(value)
        for name, value in given.items()
    }
    # A digest tells one month's export from the next.
    files = {f"File {name}": f"version {digest[:6]}" for name, digest in inputs.files.items()}
    return (
        flags
        | files
        | {"Parts pinned": amount(len(it.scenario.pins)), "Machines fixed": amount(len(floor.fixed))}
    )


def _text(value: Any) -> str:
    return "yes" if value is True else shown(value)


def differences(before: PricedScenario, now: PricedScenario) -> list[str]:
    if before.lacks("design") or now.lacks("design"):
        return []
    # Two searches may give like cells other numbers, and that moves nothing.
    renumbered = with_changes(before.result, Earlier(now.design)).design or before.design
    changes = changes_from(Earlier(renumbered), now.design)
    if not any(msgspec.structs.astuple(changes)):
        return ["Every part and machine is in the same cell."]
    return decision.change_lines(changes, _MOST_NAMES)
