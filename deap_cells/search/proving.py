"""Proofs that start from a search: the algorithm `exact`, and the few seconds that follow a default run."""

import dataclasses
from collections.abc import Callable
from typing import Any

from deap_cells.exact.choice import is_quick_to_prove, is_small_programme, pays_to_partition
from deap_cells.exact.programme import check_solvable
from deap_cells.exact.solver import solve_exact
from deap_cells.model.errors import InputError
from deap_cells.model.objectives import total_cost
from deap_cells.model.precision import same_cost
from deap_cells.model.result import Interrupted, Result
from deap_cells.search.budget import Budget, Clock
from deap_cells.search.checkpoint import Checkpoint
from deap_cells.search.maps import checked_workers
from deap_cells.search.registry import find_algorithm
from deap_cells.search.request import Progress, Request
from deap_cells.search.run import evolve
from deap_cells.storage.files import StrPath

QUICK_PROOF_SECONDS = 3.0
# On a small programme the search finds its best in a few generations, and the proof finds what it missed.
_PATIENCE_BEFORE_PROOF = 20
# The search before `exact` takes at most this share of the time limit. A branch and price gains much from a
# start that is optimal, and the compact programme little.
_WARM_START_SHARE = 0.2
_GENERATIONS, _GENERATIONS_TO_PARTITION = 10, 150


def prove(request: Request) -> Result:
    instance, limit, warm = request.instance, request.budget.time_limit, None
    check_solvable(instance)
    if request.algorithm.options["warm_start"]:
        generations = _GENERATIONS_TO_PARTITION if pays_to_partition(instance) else _GENERATIONS
        budget = Budget(limit and limit * _WARM_START_SHARE, generations)
        warm = evolve(dataclasses.replace(request, algorithm=find_algorithm("memetic"), budget=budget))
    left = limit and max(limit - (warm.seconds if warm else 0.0), 1e-3)
    return _proof_after(
        warm, request, left, lambda proof: dataclasses.replace(proof, settings=request.settings())
    )


def default_run(request: Request, path: StrPath | None, saved: Checkpoint | None) -> Result:
    """The search of a run with no budget, and then a quick proof."""
    is_for_cost = request.objective in (None, total_cost)
    if is_for_cost and not request.alternatives and is_small_programme(request.instance):
        request = dataclasses.replace(request, patience=_PATIENCE_BEFORE_PROOF)
    found = evolve(request, path, saved)
    return with_quick_proof(request, found) if is_for_cost and found.status == "feasible" else found


def with_quick_proof(request: Request, found: Result) -> Result:
    """`found`, with what a few more seconds prove, on a shop where they are likely to prove it optimal."""
    if not is_quick_to_prove(request.instance):
        return found
    try:
        check_solvable(request.instance)
    except InputError:
        return found

    def merged(proof: Result) -> Result:
        changes: dict[str, Any] = {
            name: getattr(proof, name) for name in ("status", "lower_bound", "seconds", "history")
        }
        if proof.stop_reason == "interrupted":
            changes["stop_reason"] = proof.stop_reason
        if not same_cost(request.instance, proof.total_cost or 0.0, found.total_cost or 0.0):
            changes |= {"design": proof.design, "alternatives": ()}
        return dataclasses.replace(found, **changes)

    return _proof_after(found, dataclasses.replace(request, alternatives=0), QUICK_PROOF_SECONDS, merged)


def _proof_after(
    search: Result | None, request: Request, seconds: float | None, finished: Callable[[Result], Result]
) -> Result:
    """The proof's seconds and history go on from those of the `search`."""
    spent, history = (search.seconds, search.history) if search else (0.0, ())
    start = search.design or search.closest if search else request.start

    def report(cost: float) -> None:
        if request.progress:
            request.progress(Progress(clock.seconds, 0, cost, 0.0))

    def continued(proof: Result) -> Result:
        own_steps = proof.history[1:] if history else proof.history  # Its first would be the start again.
        later = (step._replace(seconds=step.seconds + spent) for step in own_steps)
        return finished(dataclasses.replace(proof, seconds=proof.seconds + spent, history=(*history, *later)))

    clock = Clock(None, spent)
    try:
        proof = solve_exact(
            request.instance,
            time_limit=seconds,
            seed=request.seed,
            start=start,
            alternatives=request.alternatives,
            workers=checked_workers(request.workers),
            on_improvement=report,
        )
    except Interrupted as stop:
        raise Interrupted(continued(stop.result)) from None
    return continued(proof)
