"""Proofs that start from a search: the algorithm `exact`, and the few seconds that follow a default run."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

from deap_cells.exact.choice import is_quick_to_prove, is_small_programme, pays_to_partition
from deap_cells.exact.programme import check_solvable
from deap_cells.exact.solver import solve_exact
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.precision import same_cost
from deap_cells.model.result import Interrupted, Result
from deap_cells.search.budget import Budget, Clock
from deap_cells.search.engine import run
from deap_cells.search.maps import checked_workers
from deap_cells.search.problem import Problem
from deap_cells.search.request import Request
from deap_cells.solving.incumbents import Progress

QUICK_PROOF_SECONDS = 3.0
# On a small programme the search finds its best in a few generations, and the proof finds what it missed.
_PATIENCE_BEFORE_PROOF = 20
# The search before `exact` takes at most this share of the time limit. A branch and price gains much from a
# start that is optimal, and the compact programme little.
_WARM_START_SHARE = 0.2
_GENERATIONS, _GENERATIONS_TO_PARTITION = 10, 150


def prove(problem: Problem, request: Request, alternatives: int) -> Result:
    """The algorithm `exact`, for a settled request."""
    instance, limit, warm = problem.instance, request.budget.time_limit, None
    check_solvable(instance)
    start = Design(instance, request.start[0]) if request.start else None
    if request.algorithm.options["warm_start"]:
        generations = _GENERATIONS_TO_PARTITION if pays_to_partition(instance) else _GENERATIONS
        budget = Budget(limit and limit * _WARM_START_SHARE, generations)
        warm = run(problem, dataclasses.replace(request, algorithm="memetic", budget=budget, start=start))
    left = limit and max(limit - (warm.seconds if warm else 0.0), 1e-3)
    finished = partial(dataclasses.replace, settings=request.settings() | {"alternatives": alternatives})
    arguments = {"time_limit": left, "seed": request.seed, "start": start, "alternatives": alternatives}
    return _proof_after(warm, instance, request, arguments, finished)


def own_patience(instance: Instance, alternatives: int) -> int | None:
    """For a run with no budget, which a quick proof follows."""
    return _PATIENCE_BEFORE_PROOF if not alternatives and is_small_programme(instance) else None


def with_quick_proof(found: Result, request: Request) -> Result:
    """`found`, with what a few more seconds prove, on a shop where they are likely to prove it optimal."""
    if not is_quick_to_prove(found.instance):
        return found
    try:
        check_solvable(found.instance)
    except InputError:
        return found

    def merged(proof: Result) -> Result:
        changes: dict[str, Any] = {
            name: getattr(proof, name) for name in ("status", "lower_bound", "seconds", "history")
        }
        if proof.stop_reason == "interrupted":
            changes["stop_reason"] = proof.stop_reason
        if not same_cost(found.instance, proof.total_cost or 0.0, found.total_cost or 0.0):
            changes |= {"design": proof.design, "alternatives": ()}
        return dataclasses.replace(found, **changes)

    arguments = {"time_limit": QUICK_PROOF_SECONDS, "seed": found.seed}
    return _proof_after(found, found.instance, request, arguments, merged)


def _proof_after(
    search: Result | None,
    instance: Instance,
    request: Request,
    arguments: dict[str, Any],
    finished: Callable[[Result], Result],
) -> Result:
    """The proof starts from the design of the `search`, and goes on from its seconds and history."""
    spent, history = (search.seconds, search.history) if search else (0.0, ())
    arguments |= {"start": search.design or search.closest} if search else {}

    def report(cost: float) -> None:
        if callable(request.progress):
            request.progress(Progress(clock.seconds, 0, cost, 0.0))

    def continued(proof: Result) -> Result:
        own_steps = proof.history[1:] if history else proof.history  # Its first would be the start again.
        later = (step._replace(seconds=step.seconds + spent) for step in own_steps)
        return finished(dataclasses.replace(proof, seconds=proof.seconds + spent, history=(*history, *later)))

    clock = Clock(None, spent)
    try:
        proof = solve_exact(
            instance, workers=checked_workers(request.workers), on_improvement=report, **arguments
        )
    except Interrupted as stop:
        raise Interrupted(continued(stop.result)) from None
    return continued(proof)
