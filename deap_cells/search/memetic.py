from deap import algorithms
from deap_cells.operators.memetic_strategy import MemeticStrategy
from deap_cells.search.recipe import Recipe
from deap_cells.toolbox import make_toolbox


def memetic(instance, children=4):
    """The default."""
    toolbox = make_toolbox(instance, operators="memetic")
    return Recipe(
        toolbox,
        algorithms.eaGenerateUpdate,
        1,
        strategy=MemeticStrategy(toolbox, [], children=children),
        generations=None,
        patience=30,
        costly_tasks=True,
    )
