"""The evolutionary algorithms that ship with the package. The first is the default."""

from collections.abc import Callable

from deap_cells.search.algorithms.islands import islands
from deap_cells.search.algorithms.memetic import memetic
from deap_cells.search.algorithms.paper import paper
from deap_cells.search.algorithms.penalty import penalty
from deap_cells.search.algorithms.random_search import random_search
from deap_cells.search.algorithms.textbook import generational, mu_comma_lambda, mu_plus_lambda
from deap_cells.search.recipe import Recipe

BUILDERS: dict[str, Callable[..., Recipe]] = {
    "memetic": memetic,
    "paper": paper,
    "generational": generational,
    "mu_plus_lambda": mu_plus_lambda,
    "mu_comma_lambda": mu_comma_lambda,
    "islands": islands,
    "penalty": penalty,
    "random": random_search,
}
