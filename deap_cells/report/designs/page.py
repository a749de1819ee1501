"""The report as one HTML page."""

from functools import partial
from typing import Any

from markupsafe import Markup

from deap_cells.model.design import Design
from deap_cells.model.result import Result
from deap_cells.report.designs import decision, flow_diagram, matrix, summary, workload
from deap_cells.report.html import inline_chart, write_html
from deap_cells.report.wording import place_name, rough
from deap_cells.storage.files import StrPath
from deap_cells.study.sweeps.sweep import Sweep


def write_page(result: Result, sweep: Sweep | None, path: StrPath) -> None:
    design = result.design or result.closest
    write_html(
        "report.html",
        path,
        result=result,
        shop=result.instance,
        design=design,
        sweep=sweep,
        sweep_chart=_sweep_chart(sweep) if sweep and result.design else None,
        decision=decision,
        matrix=matrix,
        summary=summary,
        **(_details(design) if design else {}),
    )


def _details(design: Design) -> dict[str, Any]:
    parts = design.instance.parts
    return {
        "choices": {part.id: (part, plan) for part, plan in zip(parts, design.plans, strict=True)},
        "users": workload.users(design),
        "homes": workload.home_cells(design),
        "flows": workload.flows(design),
        "extras": workload.extra_copies(design),
        "outside": workload.outside_work(design),
        "bought": workload.bought_parts(design),
        "diagram": flow_diagram.diagram_of(design),
        "is_priced": any(machine.cost != 1 for machine in design.instance.machines),
        "place_name": place_name,
        "load": partial(design.instance.background.load_text, number=rough),
        "most_load": max((use.load for cell in design.cells for use in cell.machines), default=0.0),
        "has_capacities": any(design.instance.machine_by_id[name].capacity for name in design.copies),
        "has_choice": any(len(part.plans) > 1 for part in parts),
    }


def _sweep_chart(sweep: Sweep) -> Markup:
    from deap_cells.report.designs.plots import sweep_figure

    return inline_chart(sweep_figure(sweep))
