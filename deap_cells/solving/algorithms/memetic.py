"""The algorithm `memetic`."""

import warnings
from dataclasses import replace
from typing import Any

from deap import algorithms

from deap_cells.model.checks import check_probability
from deap_cells.model.instance import Instance
from deap_cells.operators.memetic.strategy import MemeticStrategy
from deap_cells.search.budget import CHILDREN
from deap_cells.search.recipe import Recipe
from deap_cells.search.registry import Algorithm
from deap_cells.toolbox import make_toolbox

PATIENCE = 100
# Checkpoints and studies that were saved with these go on with them.
_FORMER_DEFAULTS = {"children": 4, "cxpb": 0.7, "mutpb": 1.0, "grafts": 0}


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
    if grafts:
        warnings.warn("the option grafts is not used, since grafts do not lower the cost", stacklevel=1)
    count = CHILDREN if children is None else children
    strategy = MemeticStrategy(
        toolbox, [], size=population, children=count, cxpb=cxpb, mutpb=mutpb, fresh=fresh
    )
    return Recipe(
        toolbox,
        algorithms.eaGenerateUpdate,
        population_size=1,
        strategy=strategy,
        generations=None,
        patience=PATIENCE,
        costly_tasks=True,
        follows_workers=children is None,
    )


def as_saved(algorithm: Algorithm, saved: dict[str, Any]) -> tuple[Algorithm, dict[str, Any]]:
    """An option that is not given keeps its former default. Work saved with no `mutpb` had them all."""
    saved = saved if "mutpb" in saved else _FORMER_DEFAULTS | saved
    former = _FORMER_DEFAULTS.items()
    kept = {name: it for name, it in former if name not in algorithm.given and saved.get(name) == it}
    return replace(algorithm, options={**algorithm.options, **kept}), saved
