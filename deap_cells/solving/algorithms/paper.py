"""The algorithm `paper`."""

from deap import algorithms

from deap_cells.model.instance import Instance
from deap_cells.operators.paper.strategy import PaperStrategy
from deap_cells.search.recipe import Recipe
from deap_cells.toolbox import make_toolbox


def paper(
    instance: Instance, population: int = 100, cxpb: float = 0.6, mutpb: float = 0.2, p_reg: float = 0.5
) -> Recipe:
    """Moon and Yi's GA: one-point crossover, two-parent mutation, regeneration and truncation."""
    toolbox = make_toolbox(instance, p_reg=p_reg)
    strategy = PaperStrategy(toolbox, [], cxpb, mutpb)
    return Recipe(toolbox, algorithms.eaGenerateUpdate, population, strategy=strategy)
