"""The report as one HTML page, which has no script and loads nothing."""

import functools
from typing import Any

import jinja2
from markupsafe import Markup

from deap_cells import __version__
from deap_cells.model.design import Design
from deap_cells.model.result import Result
from deap_cells.model.wording import amount, counted, printable
from deap_cells.report.designs import matrix, summary, workload
from deap_cells.report.wording import percent, shortened, shown
from deap_cells.storage.files import StrPath, write_text
from deap_cells.study.sweeps.sweep import Sweep


def write_page(result: Result, sweep: Sweep | None, path: StrPath) -> None:
    design = result.design or result.closest
    page = _environment().get_template("report.html")
    text = page.render(
        result=result,
        shop=result.instance,
        design=design,
        sweep=sweep,
        sweep_chart=_sweep_chart(sweep) if sweep and result.design else None,
        **(_details(design) if design else {}),
    )
    write_text(path, text)


def _details(design: Design) -> dict[str, Any]:
    parts = design.instance.parts
    return {
        "cells_used": design.cells_used,
        "choices": {part.id: (part, plan) for part, plan in zip(parts, design.plans, strict=True)},
        "users": workload.users(design),
        "homes": workload.home_cells(design),
        "flows": workload.flows(design),
        "most_load": max((use.load for cell in design.cells for use in cell.machines), default=0.0),
        "has_capacities": any(design.instance.machine_by_id[name].capacity for name in design.copies),
        "has_choice": any(len(part.plans) > 1 for part in parts),
    }


def _sweep_chart(sweep: Sweep) -> Markup:
    """It holds only numbers and our own words, so it needs no escaping."""
    from deap_cells.report.designs.plots import sweep_figure
    from deap_cells.report.figures import rendered

    drawing = rendered(sweep_figure(sweep), "svg").decode()
    return Markup(drawing[drawing.index("<svg") :])


def _money(value: float) -> str:
    """As `amount`, but 12.50 for 12.5."""
    text = amount(value)
    return text + "0" if text[-2:-1] == "." else text


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("deap_cells.report.designs"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        amount=amount,
        money=_money,
        rough=lambda value: amount(round(value) if value >= 100 else value),
        counted=counted,
        percent=percent,
        shortened=shortened,
        shown=shown,
    )
    environment.globals.update(matrix=matrix, summary=summary, workload=workload, version=__version__)
    return environment
