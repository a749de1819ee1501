"""`deap-cells compare`: run algorithms on an equal budget, and test their differences."""

from typing import TYPE_CHECKING, Annotated

import typer

from deap_cells.cli.options import (
    AsJson,
    Evaluations,
    Generations,
    MinSize,
    ObjectiveName,
    TimeLimit,
    Workers,
)
from deap_cells.cli.progress import status_line
from deap_cells.cli.shop import ShopOptions, with_shop_options
from deap_cells.cli.streams import INTERRUPTED, NO_DESIGN, print_json, warn
from deap_cells.model.efficacy import EFFICACY
from deap_cells.model.errors import InputError
from deap_cells.storage.files import check_not_input
from deap_cells.storage.standard_output import print_text

if TYPE_CHECKING:
    from deap_cells.study.comparison.study import Study


@with_shop_options
def command(
    sources: Annotated[
        list[str], typer.Argument(metavar="INSTANCE...", help="Files, or bundled names such as moon-yi-15.")
    ],
    shop: ShopOptions,
    algorithms: Annotated[
        list[str] | None,
        typer.Option(
            metavar="A,B",
            help="Names that `list` shows, or module:object, with any options in brackets: "
            "'paper,paper(p_reg=0.2)'. [default: all but exact]",
        ),
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="Run each with the seeds 1 to N.")] = 10,
    objective: ObjectiveName = None,
    min_size: MinSize = None,
    time_limit: TimeLimit = None,
    generations: Generations = None,
    evaluations: Evaluations = None,
    target_gap: Annotated[
        float, typer.Option(metavar="X", help="A run hits if this near the best known cost: 0.01 is 1%.")
    ] = 0.0,
    workers: Workers = None,
    checkpoint: Annotated[
        str | None, typer.Option(metavar="FILE", help="Save each finished run here, and resume from it.")
    ] = None,
    output: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH",
            help="Write .csv, .json, .md, .tex, .png, .svg, or a folder of all. Can be repeated.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compare algorithms on an equal budget, by default 1 s for each run.

    `--objective efficacy` compares groupings.
    """
    from deap_cells.search.maps import available_cores, running_scoop_map
    from deap_cells.study.comparison.compare import StudyInterrupted, compare

    if shop.today:
        raise InputError("--today is for reports of a design, and a comparison has none")
    _check_outputs(output or [], shop.inputs(*sources, checkpoint))
    instances = list(map(shop.load_matrix if objective == EFFICACY else shop.load, sources))
    try:
        with status_line("Comparing") as show:
            study = compare(
                instances,
                ",".join(algorithms) if algorithms else None,
                seeds=seeds,
                objective=objective,
                cells=shop.cell_count() if objective == EFFICACY else None,
                min_size=min_size,
                time_limit=time_limit,
                generations=generations,
                evaluations=evaluations,
                target_gap=target_gap,
                workers=available_cores() if workers is None else workers,
                map=running_scoop_map(),
                checkpoint=checkpoint,
                progress=lambda done, total: show(f"Comparing: {done:,} of {total:,} runs done"),
            )
        status = 0 if study.runs.cost.notna().any() else NO_DESIGN
    except StudyInterrupted as stop:
        study, status = stop.study, INTERRUPTED
        warn("Run the same command to go on." if checkpoint else "Only with --checkpoint can a study go on.")
    _deliver(study, output or [], as_json)
    raise typer.Exit(status)


def _check_outputs(paths: list[str], inputs: list[str | None]) -> None:
    from deap_cells.report.comparison.files import check_study_output, study_files

    for path in paths:
        check_study_output(path)
        for file in study_files(path):
            check_not_input(file, inputs)


def _deliver(study: "Study", paths: list[str], as_json: bool) -> None:
    from deap_cells.report.comparison.files import study_document, write_study
    from deap_cells.report.comparison.tables import as_text

    try:
        for path in paths:
            write_study(study, path)
    finally:
        if as_json:
            print_json(study_document(study))
            for note in study.notes:
                warn(note)
        else:
            print_text(as_text(study).rstrip("\n"))
