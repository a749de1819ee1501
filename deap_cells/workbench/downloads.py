"""What can be taken away: the reports, the settings, and the commands that repeat the work."""

import shlex
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import msgspec

from deap_cells.floor.report.files import LayoutReport, PlantReport
from deap_cells.io.options import HeldFile
from deap_cells.io.settings_file import settings_text
from deap_cells.model.design import Assignment, Slot
from deap_cells.report.designs.files import ResultReport
from deap_cells.report.formats import Report
from deap_cells.storage import documents
from deap_cells.workbench.edits.cells import pinned
from deap_cells.workbench.pricing import PricedScenario
from deap_cells.workbench.reading import read_options


def downloads(now: PricedScenario) -> dict[str, Callable[[], bytes]]:
    """By name, what makes each file that this scenario offers. None of those needs the work file."""
    offered: dict[str, Callable[[], bytes]] = {
        "settings.json": lambda: settings_text(now.scenario.inputs.settings).encode()
    }
    if now.lacks("design"):
        return offered
    offered["commands.sh"] = lambda: script(now).encode()
    design = partial(ResultReport, now.result)
    reports: dict[str, Callable[[], Report]] = {f"design{it}": design for it in ResultReport.extensions()}
    if not now.lacks("layout"):
        reports |= {f"floor{it}": partial(LayoutReport, now.layout) for it in LayoutReport.extensions()}
        with_floor = ("design.html", "design.xlsx", "design.json")
        reports |= dict.fromkeys(with_floor, lambda: PlantReport(design(), now.layout))
    return offered | {name: partial(_written, name, report) for name, report in reports.items()}


def _written(name: str, report: Callable[[], Report]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        report().write(path := Path(folder, name))
        return path.read_bytes()


def _command(now: PricedScenario, name: str, *more: str) -> str:
    """Limits that were assumed are spelt out, since `evaluate` would assume none."""
    inputs, shop = now.scenario.inputs, now.shop
    settings = msgspec.structs.replace(inputs.settings, max_machines=shop.max_machines_per_cell)
    words = [*read_options(settings, lambda file: HeldFile(file, b"")).flags(), "--cells", str(shop.cells)]
    if isinstance(shop.max_parts_per_cell, int):
        words += ["--max-parts", str(shop.max_parts_per_cell)]
    routing = str(inputs.routing)
    return shlex.join(["deap-cells", name, "./" * routing.startswith("-") + routing, *words, *more])


def _flags(values: dict[str, Any]) -> list[str]:
    stated = ((name, value) for name, value in values.items() if value is not None)
    return [word for name, value in stated for word in (f"--{name.replace('_', '-')}", str(value))]


def solve_command(now: PricedScenario, *more: str) -> str:
    search = now.scenario.cells.search
    flags = _flags({"seed": search.seed, "time_limit": search.time_limit}) if search else []
    return _command(now, "solve", *flags, *more, "--output", "solved.json", "--output", "solved.html")


def _fed(command: str, assignments: Iterable[Assignment], sent_out: Iterable[Slot] = ()) -> str:
    """No line of JSON is a bare word, so no name can end the text early."""
    design = {"assignments": list(assignments), "sent_out": list(sent_out)}
    return f"{command} <<'END'\n{documents.render(design, ascii_only=True)}\nEND"


def script(now: PricedScenario) -> str:
    design, pins = now.design, pinned(now.scenario)
    lines = [
        "#!/bin/sh\n# Run this in the folder that holds the shop's files.",
        "# Price the design as it stood on the page.",
        _fed(_command(now, "evaluate", "/dev/stdin"), design.assignments, design.sent_out),
        "# Solve again, round the pinned parts." if pins else "# Solve again, from that design.",
        _fed(solve_command(now, "--start", "/dev/stdin", "--keep-plans"), pins)
        if pins
        else _fed(solve_command(now, "--start", "/dev/stdin"), design.assignments, design.sent_out),
    ]
    if not now.lacks("layout"):
        flags = _flags(msgspec.structs.asdict(now.scenario.floor.options))
        lines += [
            "# Lay out that design afresh. What was fixed on the page is free here.",
            shlex.join(["deap-cells", "layout", "solved.json", *flags, "--output", "solved.dxf"]),
        ]
    return "\n".join(lines) + "\n"
