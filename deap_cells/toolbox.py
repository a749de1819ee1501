"""Register the components in a DEAP toolbox."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

from deap import base, tools

from deap_cells.model.errors import unknown_name
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.operators.evaluation import Evaluator, decode
from deap_cells.operators.memetic.directed_search import DirectedSearch
from deap_cells.operators.memetic.local_search import LocalSearch
from deap_cells.operators.memetic.variation import cx_cells, init_constructed, mut_ruin_recreate
from deap_cells.operators.paper.regeneration import Regeneration
from deap_cells.operators.paper.variation import cx_one_point, mut_exchange_gene, mut_partner_gene
from deap_cells.operators.population import LivePopulation
from deap_cells.operators.selection import sel_diverse, sel_mu_plus_lambda
from deap_cells.operators.stopping import StopRelay

Objectives = Sequence[str | Objective]
Operators = Literal["paper", "memetic"]


def make_toolbox(
    instance: Instance,
    objectives: Objectives = ("total_cost",),
    *,
    operators: Operators = "paper",
    p_reg: float = 0.5,
) -> base.Toolbox:
    """A new toolbox, filled by `register`."""
    return register(base.Toolbox(), instance, objectives, operators=operators, p_reg=p_reg)


def register(
    toolbox: base.Toolbox,
    instance: Instance,
    objectives: Objectives = ("total_cost",),
    *,
    operators: Operators = "paper",
    p_reg: float = 0.5,
) -> base.Toolbox:
    """Fill a toolbox with the paper's operators or the memetic ones, and return it. Its `map` is kept.

    With several objectives, `select` is DEAP's `selNSGA2`.
    """
    if operators not in _OPERATOR_SETS:
        raise unknown_name("operators", operators, _OPERATOR_SETS)
    toolbox.register("evaluate", Evaluator(instance, objectives))
    toolbox.register("decode", decode, instance=instance)
    toolbox.live_population = LivePopulation()
    toolbox.should_stop = StopRelay()
    toolbox.regeneration = Regeneration(
        instance, p_reg, population=toolbox.live_population, should_stop=toolbox.should_stop
    )
    toolbox.register("clone", toolbox.live_population.clone)
    _OPERATOR_SETS[operators](toolbox, instance, objectives)
    toolbox.register("population", _new_population, toolbox.individual, toolbox.live_population)
    if len(objectives) > 1:
        toolbox.register("select", tools.selNSGA2, nd="log")
    return toolbox


def _new_population(individual: Callable[[], Any], live: LivePopulation, n: int) -> list[Any]:
    return live.follow([individual() for _ in range(n)])


def _register_paper(toolbox: base.Toolbox, instance: Instance, objectives: Objectives) -> None:
    toolbox.register("individual", toolbox.regeneration.new_individual, len(objectives))
    toolbox.register("mate", cx_one_point)
    toolbox.register("mutate", mut_partner_gene, population=toolbox.live_population)
    toolbox.register("mutate_pair", mut_exchange_gene)
    toolbox.register("select", sel_mu_plus_lambda)
    for alias in ("mate", "mutate", "mutate_pair"):
        toolbox.decorate(alias, toolbox.regeneration)


def _register_memetic(toolbox: base.Toolbox, instance: Instance, objectives: Objectives) -> None:
    toolbox.register(
        "individual", init_constructed, instance, len(objectives), should_stop=toolbox.should_stop
    )
    toolbox.register("mate", cx_cells, instance=instance)
    toolbox.register("mutate", mut_ruin_recreate, instance=instance)
    if tuple(objectives) == ("total_cost",):
        search = LocalSearch(instance, should_stop=toolbox.should_stop)
    else:
        search = DirectedSearch(instance, objectives, should_stop=toolbox.should_stop)
    toolbox.register("improve", search)
    toolbox.local_search = search.decorator
    toolbox.register("select", sel_diverse, instance=instance)


_OPERATOR_SETS = {"paper": _register_paper, "memetic": _register_memetic}
