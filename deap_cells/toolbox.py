"""Register the components in a DEAP toolbox."""

import copy
from collections.abc import Sequence
from typing import Any, Literal

from deap import base, tools

from deap_cells.model.checks import check_type
from deap_cells.model.errors import unknown_name
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, resolve_objectives, total_cost
from deap_cells.operators.decoration import registered
from deap_cells.operators.evaluation import Evaluator, decode
from deap_cells.operators.individual import clone
from deap_cells.operators.memetic.directed_search import DirectedSearch
from deap_cells.operators.memetic.local_search import LocalSearch
from deap_cells.operators.memetic.objective_search import ObjectiveSearch
from deap_cells.operators.memetic.variation import cx_cells, init_constructed, mut_ruin_recreate
from deap_cells.operators.moves import mut_move_part
from deap_cells.operators.paper.regeneration import Regeneration
from deap_cells.operators.paper.variation import cx_one_point, mut_exchange_gene
from deap_cells.operators.selection import sel_diverse, sel_mu_plus_lambda

Objectives = Sequence[str | Objective]
Operators = Literal["paper", "memetic"]


def make_toolbox(
    instance: Instance,
    objectives: Objectives = ("total_cost",),
    *,
    operators: Operators = "paper",
    p_reg: float = 0.5,
) -> base.Toolbox:
    """A new toolbox for `instance`. `register` describes `objectives`, `operators` and `p_reg`."""
    return register(base.Toolbox(), instance, objectives, operators=operators, p_reg=p_reg)


def register(
    toolbox: base.Toolbox,
    instance: Instance,
    objectives: Objectives = ("total_cost",),
    *,
    operators: Operators = "paper",
    p_reg: float = 0.5,
) -> base.Toolbox:
    """Fill `toolbox` with the components for `instance`, and return it. Its own `map` and `clone` are kept.

    `objectives` are listed names, or functions of a `Design`; with several, `select` is DEAP's `selNSGA2`.
    `operators` is "paper" or "memetic". `p_reg` is the probability that regeneration draws a random string.
    """
    check_type("the toolbox", toolbox, base.Toolbox, "a DEAP toolbox")
    if operators not in _OPERATOR_SETS:
        raise unknown_name("operators", operators, _OPERATOR_SETS)
    toolbox.register("evaluate", Evaluator(instance, objectives))
    toolbox.register("decode", decode, instance=instance)
    if registered(toolbox, "clone") is copy.deepcopy:
        toolbox.register("clone", clone)
    toolbox.regeneration = Regeneration(instance, p_reg)
    _OPERATOR_SETS[operators](toolbox, instance, objectives)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    if len(objectives) > 1:
        toolbox.register("select", tools.selNSGA2, nd="log")
    return toolbox


def local_search_for(instance: Instance, objectives: Objectives, **settings: Any) -> LocalSearch:
    """The local search that improves those objectives, with the keywords of `LocalSearch`."""
    functions = resolve_objectives(objectives)
    if functions == (total_cost,):
        return LocalSearch(instance, **settings)
    return (ObjectiveSearch if len(functions) == 1 else DirectedSearch)(instance, functions, **settings)


def _register_paper(toolbox: base.Toolbox, instance: Instance, objectives: Objectives) -> None:
    toolbox.register("individual", toolbox.regeneration.new_individual, len(objectives))
    toolbox.register("mate", cx_one_point)
    toolbox.register("mutate", mut_move_part, instance=instance)
    toolbox.register("mutate_pair", mut_exchange_gene)
    toolbox.register("select", sel_mu_plus_lambda)
    for alias in ("mate", "mutate", "mutate_pair"):
        toolbox.decorate(alias, toolbox.regeneration)


def _register_memetic(toolbox: base.Toolbox, instance: Instance, objectives: Objectives) -> None:
    toolbox.register("individual", init_constructed, instance, len(objectives))
    toolbox.register("mate", cx_cells, instance=instance)
    toolbox.register("mutate", mut_ruin_recreate, instance=instance)
    search = local_search_for(instance, objectives)
    toolbox.register("improve", search)
    toolbox.local_search = search.decorator
    toolbox.register("select", sel_diverse, instance=instance)


_OPERATOR_SETS = {"paper": _register_paper, "memetic": _register_memetic}
