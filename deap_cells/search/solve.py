"""The one-call way from an instance to a result."""

from collections.abc import Callable, Mapping
from typing import Any

from msgspec.structs import replace

from deap_cells.model.checks import check_count
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.model.result import Result
from deap_cells.search import checkpoint as checkpoints
from deap_cells.search.algorithms.memetic import memetic
from deap_cells.search.budget import Budget, checked_seed
from deap_cells.search.maps import Map, checked_workers
from deap_cells.search.plugins import load_objective
from deap_cells.search.registry import EXACT, Algorithm, Builder, check_exact_can_take, find_algorithm
from deap_cells.search.request import Progress, Request
from deap_cells.search.run import evolve
from deap_cells.storage.files import StrPath


def solve(
    instance: Instance,
    algorithm: str | Builder | Algorithm = "memetic",
    *,
    time_limit: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    map: Map | None = None,
    options: Mapping[str, Any] | None = None,
    start: Design | None = None,
    alternatives: int = 0,
    checkpoint: StrPath | None = None,
    progress: Callable[[Progress], None] | None = None,
    objective: str | Objective | None = None,
) -> Result:
    """Design the cells of `instance`. Ctrl-C raises `Interrupted`, which holds the result so far.

    algorithm: a listed name, `module:object`, or a function that returns a `Recipe`.
    time_limit, generations, evaluations: the first one spent ends the run. With none, the algorithm decides,
        and `memetic` then spends up to 3 s on proving the design of a small shop optimal.
    seed: repeats a run. With a budget in generations the design is the same on any map.
    workers, map: tasks run on that many threads, by default one per core, or else through `map`,
        which then has that many workers.
    options: those of the algorithm.
    start: a design to begin from. If it is feasible, the result is no worse.
    alternatives: how many other designs of the same value to look for.
    checkpoint: a file that the run is saved to, and resumed from.
    progress: called each generation with `seconds`, `generation`, `cost` and `lower_bound` in one tuple.
    objective: a listed name, or a function of a `Design`. By default the toolbox's: the total cost.
    """
    if not isinstance(instance, Instance):
        raise InputError("solve takes an Instance; open a file or a name with deap_cells.read")
    check_count("alternatives", alternatives)
    checked_workers(workers)
    if start and start.instance is not instance and start.instance.fingerprint != instance.fingerprint:
        raise InputError("the start is a design of another instance")
    saved = checkpoints.load(checkpoint) if checkpoint else None
    chosen = find_algorithm(algorithm, options)
    if saved:
        chosen, saved = _as_saved(chosen, saved)
    request = Request(
        instance=instance,
        algorithm=chosen,
        objective=None if objective is None else load_objective(objective),
        budget=Budget(time_limit, generations, evaluations),
        seed=checked_seed(saved.identity.seed if saved and seed is None else seed),
        workers=workers,
        map=map,
        start=start,
        alternatives=alternatives,
        progress=progress,
    )
    if request.algorithm.name == EXACT:
        from deap_cells.search.proving import prove

        check_exact_can_take(request.budget, request.objective, checkpoint)
        return prove(request)
    if request.algorithm.builder is memetic and request.budget == Budget():
        from deap_cells.search.proving import default_run

        return default_run(request, checkpoint, saved)
    return evolve(request, checkpoint, saved)


def _as_saved(
    algorithm: Algorithm, saved: checkpoints.Checkpoint
) -> tuple[Algorithm, checkpoints.Checkpoint]:
    """The two, brought into line where only the algorithm's defaults have changed."""
    if saved.identity.algorithm != algorithm.name:
        return algorithm, saved
    options = algorithm.saved_options(saved.identity.options)
    identity = replace(saved.identity, options=checkpoints.options_text(options))
    return algorithm.as_saved(options), replace(saved, identity=identity)
