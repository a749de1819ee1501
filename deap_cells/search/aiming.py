"""Settle what a run minimises, between the objective that the caller gave and the toolbox's own."""

import warnings

from deap import base

from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, objective_name, total_cost
from deap_cells.model.wording import name_of
from deap_cells.operators.decoration import registered
from deap_cells.operators.evaluation import Evaluator
from deap_cells.operators.memetic.local_search import LocalSearch
from deap_cells.search.registry import Algorithm
from deap_cells.toolbox import local_search_for


def objective_of(toolbox: base.Toolbox) -> Objective | None:
    """The one objective that a toolbox evaluates. None if it has several, or a function of its own."""
    evaluate = registered(toolbox, "evaluate")
    return evaluate.objectives[0] if type(evaluate) is Evaluator and len(evaluate.objectives) == 1 else None


def aim(
    toolbox: base.Toolbox, instance: Instance, algorithm: Algorithm, wanted: Objective | None
) -> tuple[Objective, str | None]:
    """Point a toolbox that evaluates the total cost at `wanted`.

    Returns the run's objective, and the name of the toolbox's fitness if that is something else.
    """
    own = objective_of(toolbox)
    objective = wanted or own or total_cost
    if own is total_cost and objective is not total_cost:
        toolbox.register("evaluate", Evaluator(instance, [objective]))
        if type(search := registered(toolbox, "improve")) is LocalSearch:
            aimed = local_search_for(instance, [objective], **search.given)
            toolbox.register("improve", aimed, **getattr(toolbox.improve, "keywords", {}))
        return objective, None
    if own == objective:
        return objective, None
    if objective is not total_cost and not algorithm.takes_objective:
        warnings.warn(
            f"algorithm {algorithm.name} evaluates in a way of its own, so the objective "
            f"{objective_name(objective)} only ranks what it finds; give its builder a parameter `objective`",
            stacklevel=1,
        )
    return objective, objective_name(own) if own else f"fitness {name_of(registered(toolbox, 'evaluate'))}"
