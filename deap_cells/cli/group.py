"""`deap-cells group`: find the blocks of a part-machine matrix."""

from typing import Annotated

import typer

from deap_cells.cli.options import (
    AlgorithmOptions,
    AsJson,
    Evaluations,
    Generations,
    MinSize,
    Reports,
    Seed,
    TimeLimit,
    Workers,
)
from deap_cells.cli.progress import status_line
from deap_cells.cli.shop import InstanceArgument, ShopOptions, with_shop_options
from deap_cells.cli.streams import INTERRUPTED, print_json
from deap_cells.model.errors import located
from deap_cells.model.grouping import Grouping, Rules


@with_shop_options
def command(
    source: InstanceArgument,
    shop: ShopOptions,
    min_size: MinSize = None,
    algorithm: Annotated[
        str, typer.Option(metavar="NAME", help="memetic, simple or module:object.")
    ] = "memetic",
    option: AlgorithmOptions = None,
    time_limit: TimeLimit = None,
    generations: Generations = None,
    evaluations: Evaluations = None,
    seed: Seed = None,
    workers: Workers = None,
    output: Reports = None,
    as_json: AsJson = False,
) -> None:
    """Group parts and machines for the highest efficacy. Without --cells, their number is free."""
    from deap_cells.report.designs.files import check_output
    from deap_cells.search.maps import running_scoop_map
    from deap_cells.search.registry import parse_options
    from deap_cells.study.grouping.group import GroupingInterrupted, group

    rules = Rules(shop.cell_count(), 1 if min_size is None else min_size)
    for path in output or ():
        check_output(path, inputs=shop.inputs(source))
    instance, status = shop.load_matrix(source), 0
    with located(source):
        rules.most_cells(instance)
    try:
        with status_line(f"Grouping {instance.name}") as show:
            grouping = group(
                instance,
                algorithm,
                cells=rules.cells,
                min_size=rules.min_size,
                time_limit=time_limit,
                generations=generations,
                evaluations=evaluations,
                seed=seed,
                workers=workers,
                map=running_scoop_map(),
                options=parse_options(option or []),
                progress=lambda generation, best: show(f"Generation {generation:,}: efficacy {best:.4f}"),
            )
    except GroupingInterrupted as stop:
        grouping, status = stop.grouping, INTERRUPTED
    deliver_grouping(grouping, output or [], as_json)
    raise typer.Exit(status)


def deliver_grouping(grouping: Grouping, paths: list[str], as_json: bool) -> None:
    from deap_cells.io.groupings import grouping_document
    from deap_cells.report.designs.files import write_report
    from deap_cells.report.groupings.terminal import print_grouping

    try:
        for path in paths:
            write_report(grouping, path)
    finally:
        if as_json:
            print_json(grouping_document(grouping))
        else:
            print_grouping(grouping)
