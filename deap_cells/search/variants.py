"""The evolutionary algorithms that ship with the package. The first is the default."""

from collections.abc import Callable

from deap_cells.search.islands import islands
from deap_cells.search.memetic import memetic
from deap_cells.search.paper import paper
from deap_cells.search.penalty import penalty
from deap_cells.search.random_search import random_search
from deap_cells.search.recipe import Recipe
from deap_cells.search.textbook import generational, mu_comma_lambda, mu_plus_lambda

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
