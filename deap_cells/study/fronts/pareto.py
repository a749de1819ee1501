"""Find the trade-off between several objectives."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from deap import algorithms

from deap_cells.bounds.diagnosis import diagnose
from deap_cells.bounds.pooled import lower_bound
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, machine_cost, processing_cost
from deap_cells.model.result import Result
from deap_cells.operators.evaluation import Evaluator, resolve_objectives
from deap_cells.operators.memetic.front_strategy import FrontStrategy
from deap_cells.search.budget import Budget, Clock, checked_seed
from deap_cells.search.evolution import Evolution
from deap_cells.search.maps import Map, checked_workers, task_map
from deap_cells.search.recipe import Recipe
from deap_cells.study.fronts.archive import Archive
from deap_cells.study.fronts.front import Front
from deap_cells.toolbox import make_toolbox

ALGORITHMS = ("nsga2", "exact")
DEFAULT_BUDGET = Budget(time_limit=30.0, patience=100)
MAX_OBJECTIVES = 10


class ParetoInterrupted(KeyboardInterrupt):
    """Ctrl-C ended `pareto`. `front` holds the designs so far."""

    def __init__(self, front: Front) -> None:
        super().__init__(front)
        self.front = front


def pareto(
    instance: Instance,
    objectives: Sequence[str | Objective] = ("processing_cost", "machine_cost"),
    *,
    algorithm: str = "nsga2",
    time_limit: float | None = None,
    generations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    map: Map | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Front:
    """The feasible, non-dominated designs found, one per point. `progress` hears generations and points.

    `algorithm="exact"` proves the front of processing against machine cost, on a small shop.
    """
    functions = check_request(objectives, algorithm)
    budget = Budget(time_limit, generations)
    if algorithm == "exact":
        if generations is not None:
            raise InputError("exact takes a time limit, but no generations")
        front = _exact_front(instance, functions, time_limit)
    else:
        budget = DEFAULT_BUDGET if budget == Budget() else budget
        front = _evolved_front(
            instance, functions, budget, checked_seed(seed), checked_workers(workers), map, progress
        )
    if front.stop_reason == "interrupted":
        raise ParetoInterrupted(front)
    return front


def check_request(objectives: Sequence[str | Objective], algorithm: str) -> tuple[Objective, ...]:
    """The objectives as functions, if this algorithm can trace their front."""
    functions = resolve_objectives(objectives)
    if algorithm not in ALGORITHMS:
        raise unknown_name("algorithm", algorithm, ALGORITHMS)
    if not 2 <= len(set(functions)) == len(functions) <= MAX_OBJECTIVES:
        raise InputError(f"a front needs from 2 to {MAX_OBJECTIVES} different objectives")
    if algorithm == "exact" and set(functions) != {processing_cost, machine_cost}:
        raise InputError("exact traces only the front of processing_cost against machine_cost")
    return functions


def _evolved_front(
    instance: Instance,
    objectives: tuple[Objective, ...],
    budget: Budget,
    seed: int,
    workers: int,
    own_map: Map | None,
    progress: Callable[[int, int], None] | None,
) -> Front:
    warm_up()
    clock = Clock(budget.time_limit)
    toolbox = make_toolbox(instance, objectives, operators="memetic")
    strategy = FrontStrategy(toolbox, [], instance)
    recipe = Recipe(toolbox, algorithms.eaGenerateUpdate, 1, strategy=strategy, costly_tasks=True)
    archive = Archive(Evaluator(instance, objectives))
    reason = "proved infeasible" if diagnose(instance) else None
    try:
        with task_map(own_map, workers, clock) as mapped:
            evolution = Evolution(recipe, seed, clock, archive, mapped)
            evolution.populate([])
            archive.update(evolution.population)
            while not reason:
                reason = budget.spent(
                    clock.seconds, archive.generation, 0, archive.generation - archive.last_change
                )
                if not reason:
                    evolution.advance()
                if progress:
                    progress(archive.generation, len(archive.strings))
    except KeyboardInterrupt:
        reason = "interrupted"
    run = {"algorithm": "nsga2", "seed": seed, "seconds": clock.seconds, "generations": archive.generation}
    designs = (Design(instance, genes) for genes in archive.strings)
    return _front_of(instance, objectives, designs, reason, evaluations=archive.evaluations, **run)


def _exact_front(instance: Instance, objectives: tuple[Objective, ...], time_limit: float | None) -> Front:
    from deap_cells.exact.front import FrontInterrupted, exact_front

    began = time.perf_counter()
    try:
        found = exact_front(instance, time_limit=time_limit)
        reason = (
            "time limit"
            if not found.complete
            else "proved complete"
            if found.designs
            else "proved infeasible"
        )
    except FrontInterrupted as stop:
        found, reason = stop.front, "interrupted"
    seconds = time.perf_counter() - began
    return _front_of(instance, objectives, found.designs, reason, algorithm="exact", seconds=seconds)


def _front_of(
    instance: Instance, objectives: tuple[Objective, ...], designs: Iterable[Design], reason: str, **run: Any
) -> Front:
    scored = [(tuple(float(objective(design)) for objective in objectives), design) for design in designs]
    scored.sort(key=lambda pair: pair[0])
    bound = lower_bound(instance)
    names = tuple(getattr(objective, "__name__", type(objective).__name__) for objective in objectives)
    run |= {"stop_reason": reason, "settings": {"objectives": list(names)}}
    return Front(
        instance=instance,
        objectives=names,
        points=tuple(point for point, _ in scored),
        results=tuple(Result.of_design(design, bound, **run) for _, design in scored),
        complete=reason.startswith("proved"),
        stop_reason=reason,
        causes=() if scored else diagnose(instance),
    )
