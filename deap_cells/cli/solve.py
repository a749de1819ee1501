"""`deap-cells solve`: find a design."""

from typing import TYPE_CHECKING, Annotated

import typer

from deap_cells.cli.layout import FloorOptions, FloorStep
from deap_cells.cli.options import ObjectiveName, Target, flag, with_option_groups
from deap_cells.cli.progress import status_line
from deap_cells.cli.running import RunOptions, search_and_deliver
from deap_cells.cli.shop import InstanceArgument, ShopOptions
from deap_cells.cli.streams import announcing
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.result import Result
from deap_cells.model.wording import amount

if TYPE_CHECKING:
    from deap_cells.solving.incumbents import Progress


@with_option_groups
def command(
    source: InstanceArgument,
    run: RunOptions,
    shop: ShopOptions,
    floor: FloorOptions,
    algorithm: Annotated[
        str | None,
        flag("NAME", "One that `list` shows, or module:object. [default: memetic, beside a proof]"),
    ] = None,
    objective: ObjectiveName = None,
    target: Target = None,
    alternatives: Annotated[int, flag("N", "Also report up to N other designs of the same cost.")] = 0,
    keep: Annotated[bool, typer.Option("--keep", help="Keep every part of --start in its cell.")] = False,
    keep_plans: Annotated[
        bool, typer.Option("--keep-plans", help="Keep every part of --start in its cell, and on its plan.")
    ] = False,
    export: Annotated[
        str | None, flag("FILE", "Write the integer programme (.lp, .mps), and do not solve.")
    ] = None,
) -> None:
    """Design the cells of a shop."""
    from deap_cells.io.formats import read_start
    from deap_cells.report.designs.files import ResultReport
    from deap_cells.search.registry import find_algorithm
    from deap_cells.search.request import Request
    from deap_cells.solving.algorithms.builtin import ALGORITHMS, EXACT, check_exact_can_take
    from deap_cells.solving.problem import load_objective
    from deap_cells.solving.solve import solve
    from deap_cells.solving.starts import keeping
    from deap_cells.solving.sweeps.sweep import sweep_cells

    step = None if floor == FloorOptions() else FloorStep(floor, shop, run)
    shop, run = (step.shop, step.run) if step else (shop, run)
    keywords = run.keywords(alternatives=alternatives, keep=keep or keep_plans, target=target)
    chosen = find_algorithm("memetic" if algorithm is None else algorithm, keywords["options"], ALGORITHMS)
    function = load_objective(objective) if objective else None
    run.check_outputs(step.report_type if step else ResultReport, shop.inputs(source))
    instances = shop.load_each(source)
    if step:
        step.check(instances[0], bool(export))
    if len(instances) > 1 and (run.start or run.checkpoint or export):
        raise InputError("--start, --checkpoint and --export need one number of cells, not a range")
    if export:
        from deap_cells.exact.export import write_programme

        check_exact_can_take(Request(EXACT), function)
        with announcing(export):
            write_programme(instances[0], export)
        return

    def solve_one(instance: Instance) -> Result:
        start = read_start(run.start, instance) if run.start else None
        if start and keep_plans:
            instance = keeping(start.design.assignments, instance, plans=True)
        with status_line(f"Searching {instance.name}") as show:
            return solve(
                instance,
                chosen if algorithm else None,
                start=start,  # type: ignore[arg-type]
                objective=function,
                progress=lambda progress: show(_describe(instance, progress)),
                **keywords,
            )

    def search() -> object:
        return sweep_cells(instances, solve_one) if len(instances) > 1 else solve_one(instances[0])

    if step:
        step.deliver_after(search)
    search_and_deliver(search, "result", ResultReport, run.output, run.as_json, run.start)


def _describe(instance: Instance, progress: "Progress") -> str:
    cost = "no feasible design yet" if progress.cost is None else f"best {amount(progress.cost)}"
    generation = f", generation {progress.generation:,}" if progress.generation else ""
    bound = f", bound {amount(progress.lower_bound)}" if progress.lower_bound > 0 else ""
    return f"{instance.name} in {instance.cells} cells{generation}: {cost}{bound}"
