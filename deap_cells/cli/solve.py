"""`deap-cells solve`: find a design."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

from deap_cells.cli.options import (
    AlgorithmOptions,
    AsJson,
    Evaluations,
    Generations,
    ObjectiveName,
    Reports,
    Seed,
    TimeLimit,
    Workers,
)
from deap_cells.cli.progress import status_line
from deap_cells.cli.shop import InstanceArgument, ShopOptions, with_shop_options
from deap_cells.cli.streams import INTERRUPTED, NO_DESIGN, announcing, print_json, warn
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.result import Interrupted, Result
from deap_cells.model.wording import amount
from deap_cells.search.budget import Budget
from deap_cells.search.plugins import load_objective
from deap_cells.storage.files import is_same_file

if TYPE_CHECKING:
    from deap_cells.search.request import Progress
    from deap_cells.study.sweeps.sweep import Sweep


@with_shop_options
def command(
    source: InstanceArgument,
    shop: ShopOptions,
    algorithm: Annotated[
        str, typer.Option(metavar="NAME", help="One that `list` shows, or module:object.")
    ] = "memetic",
    option: AlgorithmOptions = None,
    objective: ObjectiveName = None,
    time_limit: TimeLimit = None,
    generations: Generations = None,
    evaluations: Evaluations = None,
    seed: Seed = None,
    workers: Workers = None,
    start: Annotated[
        str | None, typer.Option(metavar="DESIGN", help="Begin from this design, and return none worse.")
    ] = None,
    alternatives: Annotated[
        int, typer.Option(metavar="N", help="Also report up to N other designs of the same cost.")
    ] = 0,
    checkpoint: Annotated[
        str | None, typer.Option(metavar="FILE", help="Save the run here as it goes, and resume from it.")
    ] = None,
    export: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write the integer programme (.lp, .mps), and do not solve."),
    ] = None,
    output: Reports = None,
    as_json: AsJson = False,
) -> None:
    """Design the cells of a shop."""
    from deap_cells.io.formats import read_design
    from deap_cells.report.designs.files import check_output
    from deap_cells.search.maps import running_scoop_map
    from deap_cells.search.registry import check_exact_can_take, find_algorithm, parse_options
    from deap_cells.search.solve import solve

    chosen = find_algorithm(algorithm, parse_options(option or []))
    function = load_objective(objective) if objective else None
    for path in output or ():
        check_output(path, inputs=shop.inputs(source))
        if checkpoint and is_same_file(path, checkpoint):
            raise InputError(f"{path}: is also the checkpoint; choose another name")
    instances = shop.load_each(source)
    if len(instances) > 1 and (start or checkpoint or export):
        raise InputError("--start, --checkpoint and --export need one number of cells, not a range")
    if export:
        from deap_cells.exact.export import write_programme

        check_exact_can_take(Budget(), function)
        with announcing(export):
            write_programme(instances[0], export)
        return

    def solve_one(instance: Instance) -> Result:
        first = read_design(start, instance) if start else None
        with status_line(f"Searching {instance.name}") as show:
            return solve(
                instance,
                chosen,
                time_limit=time_limit,
                generations=generations,
                evaluations=evaluations,
                seed=seed,
                workers=workers,
                map=running_scoop_map(),
                start=first,
                objective=function,
                alternatives=alternatives,
                checkpoint=checkpoint,
                progress=lambda progress: show(_describe(instance, progress)),
            )

    outcome, status = _search(instances, solve_one)
    _deliver(outcome, [path for path in output or () if not _would_lose(start, path, outcome)], as_json)
    raise typer.Exit(status)


def _describe(instance: Instance, progress: "Progress") -> str:
    cost = "no feasible design yet" if progress.cost is None else f"best {amount(progress.cost)}"
    generation = f", generation {progress.generation:,}" if progress.generation else ""
    return f"{instance.name} in {instance.cells} cells{generation}: {cost}"


def _search(instances: list[Instance], solve: Callable[[Instance], Result]) -> "tuple[Result | Sweep, int]":
    """The outcome, and the exit status."""
    from deap_cells.study.sweeps.sweep import sweep_cells

    if len(instances) > 1:
        sweep = sweep_cells(instances, solve)
        return sweep, INTERRUPTED if sweep.interrupted else 0 if sweep.best.design else NO_DESIGN
    try:
        result = solve(instances[0])
    except Interrupted as stop:
        return stop.result, INTERRUPTED
    return result, 0 if result.design else NO_DESIGN


def _would_lose(start: str | None, path: str, outcome: "Result | Sweep") -> bool:
    """A start that is also an output is replaced only by a design."""
    has_no_design = isinstance(outcome, Result) and not outcome.design
    if lost := bool(start and has_no_design and is_same_file(path, start)):
        warn(f"{path} is the start, and is left as it is: there is no design to replace it with")
    return lost


def _deliver(outcome: "Result | Sweep", paths: list[str], as_json: bool) -> None:
    """Files come first, so that a closed pipe cannot lose them; a full disk cannot lose the print."""
    from deap_cells.io.result_json import result_document
    from deap_cells.report.designs.files import write_report
    from deap_cells.report.designs.terminal import print_outcome
    from deap_cells.study.sweeps.document import sweep_document

    try:
        for path in paths:
            write_report(outcome, path)
    finally:
        if as_json:
            print_json(result_document(outcome) if isinstance(outcome, Result) else sweep_document(outcome))
        else:
            print_outcome(outcome)
