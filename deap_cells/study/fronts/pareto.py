"""Find the trade-off between several objectives."""

import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from deap import algorithms

from deap_cells.bounds.cheap import lower_bound
from deap_cells.bounds.diagnosis import diagnose
from deap_cells.kernels.warmup import warm_up_crossover
from deap_cells.model.checks import check_count
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.instance import Instance
from deap_cells.model.labels import without_gaps
from deap_cells.model.objectives import (
    Objective,
    machine_cost,
    move_cost,
    moves,
    objective_name,
    processing_cost,
    resolve_objectives,
)
from deap_cells.model.result import Result
from deap_cells.operators.memetic.front_strategy import FrontStrategy
from deap_cells.search.budget import CHILDREN, Budget, checked_seed
from deap_cells.search.evolution import Evolution
from deap_cells.search.maps import Map, checked_workers, count_workers, task_map
from deap_cells.search.recipe import Recipe
from deap_cells.search.run import warmed_up_clock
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
    children: int | None = None,
) -> Front:
    """The feasible, non-dominated designs of `instance` that the search finds, one per point.

    objectives: listed names, or functions of a `Design`.
    algorithm: "nsga2", or "exact", which proves the front of processing against machine cost on a small shop.
    time_limit, generations, seed, workers, map: as in `solve`.
    progress: called with the generation and the number of points.
    children: the anneals in a generation: 4, or with no limit on generations enough for the workers.
    """
    functions = check_request(objectives, algorithm)
    budget = Budget(time_limit, generations)
    if {moves, move_cost} & set(functions) and not instance.allows_moves:
        warnings.warn(
            "no part may leave its cell, so the front weighs no moves; give a move cost", stacklevel=2
        )
    if algorithm == "exact":
        if (generations, children) != (None, None):
            raise InputError("exact takes a time limit, but no generations or children")
        front = _exact_front(instance, functions, time_limit)
    else:
        budget = DEFAULT_BUDGET if budget == Budget() else budget
        if children is None:
            children = budget.children_for(count_workers(map, workers)) or CHILDREN
        check_count("children", children, least=1, most=10_000)
        front = _evolved_front(
            instance, functions, budget, checked_seed(seed), checked_workers(workers), map, progress, children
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
    children: int,
) -> Front:
    warm_up_crossover()
    clock = warmed_up_clock(instance, budget)
    toolbox = make_toolbox(instance, objectives, operators="memetic")
    strategy = FrontStrategy(toolbox, [], instance)
    strategy.children = children
    recipe = Recipe(toolbox, algorithms.eaGenerateUpdate, 1, strategy=strategy, costly_tasks=True)
    archive = Archive(instance, objectives)
    evolution = Evolution(recipe, seed, budget, clock, archive)

    def report(stop_reason: str | None) -> None:
        if progress:
            progress(evolution.generation, len(archive.strings))

    reason = "proved infeasible"
    try:
        if not diagnose(instance):
            with task_map(own_map, workers, clock) as mapped, evolution.on(mapped):
                evolution.start()
                reason = evolution.run(report)
    except KeyboardInterrupt:
        reason = "interrupted"
    run = {"algorithm": "nsga2", "seed": seed, "seconds": clock.seconds, "generations": evolution.generation}
    designs = (without_gaps(Design(instance, genes)) for genes in archive.strings)
    return _front_of(
        instance,
        objectives,
        designs,
        reason,
        {"children": children},
        evaluations=evolution.evaluations,
        **run,
    )


def _exact_front(instance: Instance, objectives: tuple[Objective, ...], time_limit: float | None) -> Front:
    from deap_cells.exact.front import exact_front

    began = time.perf_counter()
    designs, cut_short = exact_front(instance, time_limit=time_limit)
    reason = cut_short or ("proved complete" if designs else "proved infeasible")
    return _front_of(
        instance, objectives, designs, reason, {}, algorithm="exact", seconds=time.perf_counter() - began
    )


def _front_of(
    instance: Instance,
    objectives: tuple[Objective, ...],
    designs: Iterable[Design],
    reason: str,
    settings: dict[str, Any],
    **run: Any,
) -> Front:
    scored = [(tuple(float(objective(design)) for objective in objectives), design) for design in designs]
    scored.sort(key=lambda pair: pair[0])
    bound = lower_bound(instance)
    names = tuple(map(objective_name, objectives))
    run |= {"stop_reason": reason, "settings": {"objectives": list(names), **settings}}
    return Front(
        instance=instance,
        objectives=names,
        points=tuple(point for point, _ in scored),
        results=tuple(Result.of_design(design, bound, **run) for _, design in scored),
        complete=reason.startswith("proved"),
        stop_reason=reason,
        causes=() if scored else diagnose(instance),
    )
