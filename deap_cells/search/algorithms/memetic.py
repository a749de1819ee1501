"""The algorithm `memetic`."""

from deap import algorithms

from deap_cells.model.checks import check_probability
from deap_cells.model.instance import Instance
from deap_cells.operators.memetic.grafting import GraftingStrategy
from deap_cells.search.budget import CHILDREN
from deap_cells.search.recipe import Recipe
from deap_cells.toolbox import make_toolbox

PATIENCE = 100
# Checkpoints and studies that were saved with these go on with them.
FORMER_DEFAULTS = {"children": 4, "cxpb": 0.7, "mutpb": 1.0, "grafts": 0}


def memetic(
    instance: Instance,
    population: int = 12,
    children: int | None = None,
    cxpb: float = 0.0,
    fresh: float = 0.125,
    spacing: float = 0.15,
    mutpb: float = 0.0,
    grafts: int | None = None,
) -> Recipe:
    """A small, diverse population whose every child is annealed. The default."""
    check_probability("spacing", spacing)
    toolbox = make_toolbox(instance, operators="memetic")
    toolbox.register("select", toolbox.select, spacing=spacing)
    strategy = GraftingStrategy(
        toolbox,
        instance,
        grafts,
        size=population,
        children=CHILDREN if children is None else children,
        cxpb=cxpb,
        mutpb=mutpb,
        fresh=fresh,
    )
    return Recipe(
        toolbox,
        algorithms.eaGenerateUpdate,
        population_size=1,
        strategy=strategy,
        generations=None,
        patience=PATIENCE * (strategy.grafts + 1),
        costly_tasks=True,
        follows_workers=children is None,
    )
