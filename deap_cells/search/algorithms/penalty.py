"""The algorithm `penalty`."""

from collections.abc import Sequence

from deap import algorithms, base

from deap_cells.model.errors import check_amount
from deap_cells.model.instance import Instance
from deap_cells.operators.evaluation import Evaluator
from deap_cells.operators.paper.variation import cx_one_point
from deap_cells.search.algorithms.random_search import uniform_string
from deap_cells.search.algorithms.textbook import checked_rates, register_resetting, register_tournament
from deap_cells.search.recipe import Recipe


def penalty(
    instance: Instance,
    population: int = 100,
    cxpb: float = 0.6,
    mutpb: float = 0.2,
    tournament: int = 3,
    resets: float = 1.0,
    weight: float = 1.0,
) -> Recipe:
    """A generational GA without regeneration: infeasible strings live on, and pay a penalty."""
    check_amount("weight", weight)
    evaluator = Evaluator(instance)
    # The ceiling per part makes one weight suit shops of any size and currency.
    fine = weight * evaluator.ceiling / len(instance.parts)
    toolbox = base.Toolbox()
    toolbox.register("individual", uniform_string, instance)
    toolbox.register("evaluate", _penalised_cost, evaluator, fine)
    toolbox.register("mate", cx_one_point)
    register_resetting(toolbox, instance, resets)
    register_tournament(toolbox, tournament)
    return Recipe(toolbox, algorithms.eaSimple, population, checked_rates(cxpb, mutpb))


def _penalised_cost(evaluator: Evaluator, fine: float, individual: Sequence[int]) -> tuple[float]:
    """Any violation costs a whole fine, or else a slight overload would always beat buying a machine."""
    cost, violation = evaluator.cost_and_violation(individual)
    return (cost + fine * (1 + violation) if violation else cost,)
