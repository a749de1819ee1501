"""The algorithm `exact`: a short memetic search, and then the integer programme from its design."""

import dataclasses

from deap_cells.exact.programme import check_solvable
from deap_cells.exact.solver import solve_exact
from deap_cells.model.result import Interrupted, Result
from deap_cells.search.budget import Budget, Clock
from deap_cells.search.registry import find_algorithm
from deap_cells.search.request import Progress, Request
from deap_cells.search.run import evolve

_WARM_START_GENERATIONS = 10
_WARM_START_SHARE = 0.2


def prove(request: Request) -> Result:
    check_solvable(request.instance)
    limit, start, spent, history = request.budget.time_limit, request.start, 0.0, ()
    if request.algorithm.options["warm_start"]:
        budget = Budget(limit and limit * _WARM_START_SHARE, _WARM_START_GENERATIONS)
        warm_request = dataclasses.replace(request, algorithm=find_algorithm("memetic"), budget=budget)
        warm = evolve(warm_request)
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
