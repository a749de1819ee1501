"""The algorithm `penalty`."""

from collections.abc import Callable, Sequence
from functools import partial

from deap import algorithms, base

from deap_cells.kernels.stopping import run_is_over
from deap_cells.model.checks import check_amount
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, total_cost
from deap_cells.operators.evaluation import Evaluator, OwnObjective
from deap_cells.operators.paper.variation import cx_one_point
from deap_cells.search.recipe import Recipe
from deap_cells.solving.algorithms.random_search import uniform_string
from deap_cells.solving.algorithms.textbook import checked_rates, register_resetting, register_tournament

_Value = Callable[[Sequence[int], bool], float]

_SAMPLES = 20


def penalty(
    instance: Instance,
    population: int = 100,
    cxpb: float = 0.6,
    mutpb: float = 0.2,
    tournament: int = 3,
    resets: float = 1.0,
    weight: float = 1.0,
    *,
    objective: Objective,
) -> Recipe:
    """A generational GA without regeneration: infeasible strings live on, and pay a penalty."""
    check_amount("weight", weight)
    evaluator = Evaluator(instance)
    value = None if objective is total_cost else partial(_value_of, instance, OwnObjective(objective))
    # These scales make one weight suit shops of any size and currency, and objectives of any unit.
    scale = _spread(instance, value) if value else evaluator.ceiling / len(instance.parts)
    toolbox = base.Toolbox()
    toolbox.register("individual", uniform_string, instance)
    toolbox.register("evaluate", _penalised, evaluator, value, weight * scale)
    toolbox.register("mate", cx_one_point)
    register_resetting(toolbox, instance, resets)
    register_tournament(toolbox, tournament)
    return Recipe(toolbox, algorithms.eaSimple, population, checked_rates(cxpb, mutpb))


def _value_of(instance: Instance, objective: OwnObjective, genes: Sequence[int], is_feasible: bool) -> float:
    return objective(Design(instance, genes), is_feasible)


def _spread(instance: Instance, value: _Value) -> float:
    values = [value(uniform_string(instance), False) for _ in range(_SAMPLES) if not run_is_over()] or [0.0]
    return max(values) - min(values) or abs(values[0]) or 1.0


def _penalised(
    evaluator: Evaluator, value: _Value | None, fine: float, individual: Sequence[int]
) -> tuple[float]:
    """Any violation costs a whole fine, or else a slight overload would always beat buying a machine."""
    cost, violation = evaluator.cost_and_violation(individual)
    cost = value(individual, not violation) if value else cost
    return (cost + (fine * (1 + violation) if violation else 0.0),)
