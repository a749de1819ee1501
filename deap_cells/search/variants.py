"""The evolutionary algorithms that ship with the package. The first is the default."""

from collections.abc import Callable

from deap_cells.search.memetic import memetic
from deap_cells.search.paper import paper
from deap_cells.search.recipe import Recipe

BUILDERS: dict[str, Callable[..., Recipe]] = {
    "memetic": memetic,
    "paper": paper,
}
