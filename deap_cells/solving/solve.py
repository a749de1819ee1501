"""The one-call way from an instance to a result."""

from collections.abc import Callable, Mapping
from typing import Any

from deap_cells.model.design import Design
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance, check_is_instance
from deap_cells.model.objectives import Objective, total_cost
from deap_cells.model.result import Result
from deap_cells.search.budget import Budget
from deap_cells.search.engine import run
from deap_cells.search.maps import Map
from deap_cells.search.registry import Algorithm, Builder
from deap_cells.search.request import Request
from deap_cells.solving.algorithms.memetic import memetic
from deap_cells.solving.incumbents import Progress
from deap_cells.solving.problem import DesignProblem
from deap_cells.solving.starts import as_earlier, keeping, with_changes
from deap_cells.storage.files import StrPath


def solve(
    instance: Instance,
    algorithm: str | Builder | Algorithm | None = None,
    *,
    time_limit: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    map: Map | None = None,
    options: Mapping[str, Any] | None = None,
    start: Design | Result | None = None,
    alternatives: int = 0,
    checkpoint: StrPath | None = None,
    progress: Callable[[Progress], None] | bool | None = None,
    objective: str | Objective | None = None,
    patience: int | None = None,
    target: float | None = None,
    keep: bool = False,
) -> Result:
    """Design the cells of `instance`. Ctrl-C raises `Interrupted`, which holds the result so far.

    algorithm: a listed name, `module:object`, a function that returns a `Recipe`, or a plain
        `function(evaluate, bounds, budget)` that keeps its own loop. By default it is `memetic`, and a proof
        shares its time unless there is a checkpoint, or a budget other than a time limit.
    time_limit, generations, evaluations: the first one spent ends the run. With none, the algorithm decides,
        and `memetic` then spends up to 3 s on proving the design of a small shop optimal.
    patience: ends the run after that many generations with no gain.
    target: ends the run once the objective is that low. On its own, it is added to the algorithm's budget.
    seed: repeats a run. With a budget in generations the design is the same on any map.
    workers, map: tasks run on that many threads, by default one per core, or else through `map`,
        which then has that many workers.
    options: those of the algorithm.
    start: a design to begin from. If it is feasible, the result is no worse. It may be of an earlier
        version of the shop: parts that are gone are dropped, and new ones are placed. See `Result.changes`.
    keep: every part of the start stays in its cell. The result's instance has them pinned.
    alternatives: how many other designs of the same value to look for.
    checkpoint: a file that the run is saved to, and resumed from.
    progress: called each generation with `seconds`, `generation`, `cost` and `lower_bound` in one tuple.
        True shows a bar.
    objective: a listed name, or a function of a `Design`. By default the toolbox's: the total cost.
    """
    earlier = None if start is None else as_earlier(start)
    if keep and not earlier:
        raise InputError("keep needs a start, whose parts are to stay in their cells (--start)")
    check_is_instance(instance)
    problem = DesignProblem(
        keeping(earlier.design.assignments, instance) if earlier and keep else instance,
        objective,
        alternatives,
    )
    budget = Budget(time_limit, generations, evaluations, patience, target)
    chosen = "memetic" if algorithm is None else algorithm
    request = Request(chosen, budget, seed, workers, map, options, start, checkpoint, progress)
    is_beside = algorithm is None and not checkpoint and budget == Budget(time_limit)
    is_after = budget == Budget() and problem.algorithm(chosen).builder is memetic
    if (is_beside or is_after) and problem.objective in (None, total_cost):
        from deap_cells.solving.sharing import with_prover

        request = with_prover(problem, request, is_beside)
    result = run(problem, request)
    return with_changes(result, earlier) if earlier else result
