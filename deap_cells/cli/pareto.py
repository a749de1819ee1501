"""`deap-cells pareto`: trace a trade-off."""

import dataclasses
import math
from typing import Annotated

import typer

from deap_cells.cli.options import AsJson, Generations, Seed, TimeLimit, Workers
from deap_cells.cli.progress import status_line
from deap_cells.cli.shop import InstanceArgument, ShopOptions, telling, with_shop_options
from deap_cells.cli.streams import INTERRUPTED, NO_DESIGN, print_json
from deap_cells.io.notes import Notes
from deap_cells.io.shop import ASSUMED_MACHINE_LIMIT
from deap_cells.model.errors import InputError, located
from deap_cells.model.instance import Instance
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
    children: Annotated[
        int | None, typer.Option(metavar="N", help="Anneals in a generation. [default: by the workers]")
    ] = None,
    reference: Annotated[
        str | None, typer.Option(metavar="X,Y", help="The hypervolume's reference point.")
    ] = None,
    output: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH", help="Write .html, .json, .csv, .png or .svg. Can be repeated."),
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
    instance = _for_purchases(shop, source) if {"machine_cost", "moves"} <= set(names) else shop.load(source)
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
                children=children,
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


def _for_purchases(shop: ShopOptions, source: str) -> Instance:
    """The shop, set up so that its curve can run from buying nothing to full independence."""
    from deap_cells.io.overrides import with_machines_on_hand
    from deap_cells.study.fronts.independence import room_for_independence

    cells = shop.cell_count()
    with telling() as notes:
        stated = dataclasses.replace(shop, buy_nothing=False).stated(source, notes)
        if shop.buy_nothing or not stated.allows_moves:
            stated = with_machines_on_hand(stated, notes)
        if shop.buy_nothing:
            notes.assume("buying nothing is the curve's first point, and the others do buy (--buy-nothing)")
        with located(source):
            trial_notes = Notes()
            instance = stated.instance(trial_notes, cells, shop.max_parts)
            is_assumed = any(line.endswith(ASSUMED_MACHINE_LIMIT) for line in trial_notes.assumptions)
            if is_assumed and (limit := room_for_independence(instance)):
                notes.assume(
                    f"no size limit is stated, so a cell holds at most {counted(limit, 'machine')}, "
                    f"which leaves room for full independence {ASSUMED_MACHINE_LIMIT}"
                )
                stated = stated.stating(max_machines_per_cell=limit)
            return stated.instance(notes, cells, shop.max_parts)


def _reference_point(text: str, objectives: int) -> tuple[float, ...]:
    try:
        point = tuple(map(float, text.split(",")))
    except ValueError:
        point = ()
    if len(point) != objectives or not all(map(math.isfinite, point)):
        raise InputError(f"--reference needs {objectives} numbers, one per objective, not {quoted(text)}")
    return point
