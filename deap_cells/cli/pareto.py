"""`deap-cells pareto`: trace a trade-off."""

import math
from typing import Annotated

import typer

from deap_cells.cli.options import AsJson, Generations, Seed, TimeLimit, Workers
from deap_cells.cli.progress import status_line
from deap_cells.cli.shop import InstanceArgument, ShopOptions, with_shop_options
from deap_cells.cli.streams import INTERRUPTED, NO_DESIGN, print_json
from deap_cells.model.errors import InputError
from deap_cells.model.wording import counted, quoted


@with_shop_options
def command(
    source: InstanceArgument,
    shop: ShopOptions,
    objectives: Annotated[
        str, typer.Option(metavar="A,B", help="Those that `list` shows, or module:function.")
    ] = "processing_cost,machine_cost",
    algorithm: Annotated[
        str, typer.Option(metavar="NAME", help="nsga2, or exact for the true cost front of a small shop.")
    ] = "nsga2",
    time_limit: TimeLimit = None,
    generations: Generations = None,
    seed: Seed = None,
    workers: Workers = None,
    reference: Annotated[
        str | None, typer.Option(metavar="X,Y", help="The hypervolume's reference point.")
    ] = None,
    output: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH", help="Write .json, .csv, .png or .svg. Can be repeated."),
    ] = None,
    save_points: Annotated[
        str | None, typer.Option(metavar="FOLDER", help="Save each point there as an ordinary result.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the designs that trade one objective against another."""
    from deap_cells.report.fronts import files as front_files
    from deap_cells.report.fronts.terminal import print_front
    from deap_cells.search.maps import running_scoop_map
    from deap_cells.search.plugins import load_objective
    from deap_cells.study.fronts.document import front_document
    from deap_cells.study.fronts.pareto import ParetoInterrupted, check_request, pareto

    names = [name.strip() for name in objectives.split(",")]
    functions = check_request(list(map(load_objective, names)), algorithm)
    reference_point = _reference_point(reference, len(names)) if reference else None
    for path in output or ():
        front_files.check_front_output(path, inputs=shop.inputs(source))
    instance = shop.load(source)
    if save_points:
        front_files.prepare_folder(save_points)
    try:
        with status_line(f"Tracing the front of {instance.name}") as show:
            front = pareto(
                instance,
                functions,
                algorithm=algorithm,
                time_limit=time_limit,
                generations=generations,
                seed=seed,
                workers=workers,
                map=running_scoop_map(),
                progress=lambda generation, points: show(
                    f"Generation {generation:,}: {counted(points, 'point')}"
                ),
            )
        status = 0 if front.points else NO_DESIGN
    except ParetoInterrupted as stop:
        front, status = stop.front, INTERRUPTED
    try:
        for path in output or ():
            front_files.write_front(front, path, reference_point)
        if save_points:
            front_files.write_points(front, save_points)
    finally:
        if as_json:
            print_json(front_document(front, reference_point))
        else:
            print_front(front, reference_point)
    raise typer.Exit(status)


def _reference_point(text: str, objectives: int) -> tuple[float, ...]:
    try:
        point = tuple(map(float, text.split(",")))
    except ValueError:
        point = ()
    if len(point) != objectives or not all(map(math.isfinite, point)):
        raise InputError(f"--reference needs {objectives} numbers, one per objective, not {quoted(text)}")
    return point
