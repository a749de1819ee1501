"""The algorithms of `pareto` that ship with the package. The first is the default."""

from collections.abc import Sequence
from math import comb
from typing import Any

from deap import algorithms, tools

from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.operators.memetic.front_strategy import FrontStrategy
from deap_cells.search.budget import CHILDREN
from deap_cells.search.recipe import MAX_POPULATION, Recipe
from deap_cells.search.registry import Builder
from deap_cells.solving.algorithms.builtin import EXACT
from deap_cells.solving.algorithms.textbook import mu_lambda
from deap_cells.toolbox import make_toolbox

Objectives = Sequence[Objective]

_PATIENCE = 100


def nsga2(instance: Instance, objectives: Objectives, children: int | None = None) -> Recipe:
    """NSGA-II whose children are annealed, each along a direction of its own."""
    toolbox = make_toolbox(instance, objectives, operators="memetic")
    strategy = FrontStrategy(toolbox, instance, CHILDREN if children is None else children)
    own: dict[str, Any] = {"generations": None, "patience": _PATIENCE, "follows_workers": children is None}
    return Recipe(toolbox, algorithms.eaGenerateUpdate, 1, strategy=strategy, costly_tasks=True, **own)


def plain_nsga2(
    instance: Instance, objectives: Objectives, population: int = 100, cxpb: float = 0.4, mutpb: float = 0.6
) -> Recipe:
    """eaMuPlusLambda with selNSGA2, on the paper's operators."""
    check_count("population", population, least=2, most=MAX_POPULATION)
    toolbox = make_toolbox(instance, objectives)
    return mu_lambda(toolbox, algorithms.eaMuPlusLambda, population, population, cxpb, mutpb)


def plain_nsga3(
    instance: Instance, objectives: Objectives, population: int = 100, cxpb: float = 0.4, mutpb: float = 0.6
) -> Recipe:
    """The same with selNSGA3, and as many evenly spread reference points as the population can cover."""
    recipe, divisions = plain_nsga2(instance, objectives, population, cxpb, mutpb), 1
    while comb(divisions + len(objectives), len(objectives) - 1) <= population:
        divisions += 1
    points = tools.uniform_reference_points(len(objectives), divisions)
    recipe.toolbox.register("select", tools.selNSGA3, ref_points=points)
    return recipe


def plain_spea2(
    instance: Instance, objectives: Objectives, population: int = 100, cxpb: float = 0.4, mutpb: float = 0.6
) -> Recipe:
    """The same with selSPEA2."""
    recipe = plain_nsga2(instance, objectives, population, cxpb, mutpb)
    recipe.toolbox.register("select", tools.selSPEA2)
    return recipe


def _exact(instance: Instance) -> Recipe:
    """Proves the front of processing cost against machine cost, on a small shop."""
    raise InputError("exact is not an evolutionary algorithm, and has no recipe")


BUILDERS: dict[str, Builder] = {it.__name__: it for it in (nsga2, plain_nsga2, plain_nsga3, plain_spea2)}
ALGORITHMS: dict[str, Builder] = {**BUILDERS, EXACT: _exact}
