"""The algorithm `memetic`."""

from deap import algorithms

from deap_cells.model.checks import check_probability
from deap_cells.model.instance import Instance
from deap_cells.operators.memetic.strategy import MemeticStrategy
from deap_cells.search.recipe import Recipe
from deap_cells.toolbox import make_toolbox

PATIENCE = 100


def memetic(
    instance: Instance,
    population: int = 12,
    children: int = 4,
    cxpb: float = 0.7,
    fresh: float = 0.125,
    spacing: float = 0.15,
) -> Recipe:
    """A small, diverse population whose every child is annealed. The default."""
    check_probability("spacing", spacing)
    toolbox = make_toolbox(instance, operators="memetic")
    toolbox.register("select", toolbox.select, spacing=spacing)
    strategy = MemeticStrategy(toolbox, [], size=population, children=children, cxpb=cxpb, fresh=fresh)
    return Recipe(
        toolbox,
        algorithms.eaGenerateUpdate,
        population_size=1,
        strategy=strategy,
        generations=None,
        patience=PATIENCE,
        costly_tasks=True,
    )
