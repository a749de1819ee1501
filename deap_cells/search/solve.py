"""The one-call way from an instance to a result."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import cache
from importlib import metadata
from typing import Any

from deap_cells import __version__
from deap_cells.bounds.diagnosis import diagnose
from deap_cells.bounds.pooled import lower_bound
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError, check_count
from deap_cells.model.instance import Instance
from deap_cells.model.result import Interrupted, Result
from deap_cells.search import checkpoint as checkpoints
from deap_cells.search.budget import Budget, Clock, checked_seed
from deap_cells.search.maps import Map, SendOnce, checked_workers, task_map
from deap_cells.search.recipe import Recipe
from deap_cells.search.registry import EXACT, Algorithm, Builder, find_algorithm
from deap_cells.search.run import Progress, Run
from deap_cells.storage.files import StrPath, check_writable

# Ends a run that was given no budget, if nothing else has by then.
DEFAULT_TIME_LIMIT = 60.0

_EVALUATIONS_PER_TASK = 16
_WARM_START_GENERATIONS = 10
_WARM_START_SHARE = 0.2

_version_of = cache(metadata.version)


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
) -> Result:
    """Search until the first budget is spent, or, with none, until the algorithm's own rule says stop.

    Tasks run on `workers` threads, or through `map`; for one seed and a budget in generations the
    design is the same on any. Ctrl-C raises `Interrupted`, which holds the result so far.
    """
    if not isinstance(instance, Instance):
        raise InputError("solve takes an Instance; open a file or a name with deap_cells.read")
    check_count("alternatives", alternatives)
    if start and start.instance is not instance and start.instance.fingerprint != instance.fingerprint:
        raise InputError("the start is a design of another instance")
    saved = checkpoints.load(checkpoint) if checkpoint else None
    request = _Request(
        instance=instance,
        algorithm=find_algorithm(algorithm, options),
        budget=Budget(time_limit, generations, evaluations),
        seed=checked_seed(saved.identity.seed if saved and seed is None else seed),
        workers=checked_workers(workers),
        map=map,
        start=start,
        alternatives=alternatives,
        progress=progress,
    )
    if request.algorithm.name != EXACT:
        return _evolve(request, checkpoint, saved)
    if checkpoint or generations is not None or evaluations is not None:
        raise InputError("exact takes a time limit, but no generations, evaluations or checkpoint")
    return _prove(request)


@dataclasses.dataclass(frozen=True)
class _Request:
    instance: Instance
    algorithm: Algorithm
    budget: Budget
    seed: int
    workers: int
    map: Map | None
    start: Design | None
    alternatives: int
    progress: Callable[[Progress], None] | None

    def settings(self) -> dict[str, Any]:
        """With the seed and the instance, all that it takes to repeat the run."""
        plain = (bool, int, float, str, type(None))
        options = {
            name: it if isinstance(it, plain) else repr(it) for name, it in self.algorithm.options.items()
        }
        settings = {
            "options": {name: value for name, value in options.items() if value is not None},
            **dataclasses.asdict(self.budget),
            "workers": None if self.map else self.workers,
            "alternatives": self.alternatives,
            "start": list(self.start.genes) if self.start else None,
            "versions": {
                "deap_cells": __version__,
                **{name: _version_of(name) for name in ("deap", "numpy")},
            },
        }
        return {name: value for name, value in settings.items() if value is not None}


def _evolve(request: _Request, path: StrPath | None, saved: checkpoints.Checkpoint | None) -> Result:
    instance, settings = request.instance, request.settings()
    save = _saver(request, settings["options"], path, saved) if path else None
    warm_up()
    clock = Clock(request.budget.time_limit, saved.state.seconds if saved else 0.0)
    recipe = request.algorithm.recipe(instance)
    budget = request.budget if request.budget != Budget() else _default_budget(recipe)
    clock = Clock(budget.time_limit, clock.seconds)
    run, bound = Run(instance, recipe, request.seed, request.alternatives, clock), 0.0
    details = {"algorithm": request.algorithm.name, "seed": request.seed, "settings": settings}
    try:
        bound = lower_bound(instance)
        if causes := diagnose(instance):
            details |= {"causes": causes, "seconds": clock.seconds, "stop_reason": "proved infeasible"}
            return Result(instance=instance, status="infeasible", design=None, lower_bound=bound, **details)  # type: ignore[arg-type]
        workers, batch = (request.workers, 1) if recipe.costly_tasks else (1, _EVALUATIONS_PER_TASK)
        with task_map(request.map, workers, clock, batch) as mapped:
            run.begin(mapped, request.start, saved.state if saved else None)
            reason = run.evolve(budget, bound, save, request.progress)
    except KeyboardInterrupt:
        raise Interrupted(run.result(bound, stop_reason="interrupted", **details)) from None
    if isinstance(mapped, SendOnce):
        run.counters["processes"] = len(mapped.processes)
    return run.result(bound, stop_reason=reason, **details)


def _default_budget(recipe: Recipe) -> Budget:
    return Budget(DEFAULT_TIME_LIMIT, recipe.generations, patience=recipe.patience)


def _saver(
    request: _Request, options: Any, path: StrPath, saved: checkpoints.Checkpoint | None
) -> Callable[[checkpoints.State], None]:
    name = request.algorithm.name
    identity = checkpoints.identify(request.instance, name, options, request.start, request.seed)
    if saved:
        checkpoints.check_match(saved.identity, identity, path)
    check_writable(path)
    return lambda state: checkpoints.save(checkpoints.Checkpoint(identity, state), path)


def _prove(request: _Request) -> Result:
    from deap_cells.exact.programme import check_size
    from deap_cells.exact.solver import solve_exact

    check_size(request.instance)
    limit, start, spent, history = request.budget.time_limit, request.start, 0.0, ()
    if request.algorithm.options["warm_start"]:
        budget = Budget(limit and limit * _WARM_START_SHARE, _WARM_START_GENERATIONS)
        warm_request = dataclasses.replace(request, algorithm=find_algorithm("memetic"), budget=budget)
        warm = _evolve(warm_request, None, None)
        start, spent, history = warm.design or warm.closest, warm.seconds, warm.history  # type: ignore[assignment]

    def report(cost: float) -> None:
        if request.progress:
            request.progress(Progress(clock.seconds, 0, cost, 0.0))

    def with_warm_start(result: Result) -> Result:
        own_steps = result.history[1:] if history else result.history  # Its first would be the start again.
        later = (step._replace(seconds=step.seconds + spent) for step in own_steps)
        changes = {"seconds": result.seconds + spent, "history": (*history, *later)}
        return dataclasses.replace(result, settings=request.settings(), **changes)  # type: ignore[arg-type]

    clock = Clock(None, spent)
    try:
        result = solve_exact(
            request.instance,
            time_limit=limit and max(limit - spent, 1e-3),
            seed=request.seed,
            start=start,
            alternatives=request.alternatives,
            on_improvement=report,
        )
    except Interrupted as stop:
        raise Interrupted(with_warm_start(stop.result)) from None
    return with_warm_start(result)
