"""A front as one HTML page: the curve, and the purchases at each point."""

from typing import NamedTuple

from deap_cells.model.background import Traffic
from deap_cells.model.design import Design
from deap_cells.model.traffic import todays_traffic, traffic
from deap_cells.report.designs import decision, summary
from deap_cells.report.fronts.plot import front_figure
from deap_cells.report.html import inline_chart, write_html
from deap_cells.storage.files import StrPath
from deap_cells.study.fronts.front import Front


class Point(NamedTuple):
    """`machines` are those to buy, or else the duplicates. `moves_saved` is against the point before."""

    number: int
    values: tuple[float, ...]
    design: Design
    traffic: Traffic
    machines: list[tuple[str, int]]
    moves_saved: float | None


def write_front_page(front: Front, path: StrPath) -> None:
    designs = [result.design for result in front.results if result.design]
    weighs_purchases = set(front.objectives) == {"machine_cost", "moves"}
    order = sorted(
        range(len(designs)), key=lambda index: designs[index].machine_cost if weighs_purchases else index
    )
    points: list[Point] = []
    for index in order:
        design = designs[index]
        saved = points[-1].design.moves - design.moves if points else None
        points.append(
            Point(
                index + 1,
                front.points[index],
                design,
                traffic(design),
                decision.machines_to_add(design),
                saved,
            )
        )
    write_html(
        "front.html",
        path,
        front=front,
        shop=front.instance,
        points=points,
        weighs_purchases=weighs_purchases,
        today=todays_traffic(designs[0]) if designs else None,
        chart=inline_chart(front_figure(front, titled=False)) if designs else None,
        decision=decision,
        summary=summary,
    )
