"""The algorithms of `solve` that ship with the package. The first is the default."""

from collections.abc import Callable

from deap_cells.model.checks import check_type
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, total_cost
from deap_cells.model.wording import quoted
from deap_cells.search.budget import Budget
from deap_cells.search.recipe import Recipe
from deap_cells.search.registry import REGISTERED, Builder
from deap_cells.search.request import Request
from deap_cells.solving.algorithms.islands import islands
from deap_cells.solving.algorithms.memetic import memetic
from deap_cells.solving.algorithms.paper import paper
from deap_cells.solving.algorithms.penalty import penalty
from deap_cells.solving.algorithms.random_search import random_search
from deap_cells.solving.algorithms.textbook import generational, mu_comma_lambda, mu_plus_lambda

BUILDERS: dict[str, Builder] = {
    "memetic": memetic,
    "paper": paper,
    "generational": generational,
    "mu_plus_lambda": mu_plus_lambda,
    "mu_comma_lambda": mu_comma_lambda,
    "islands": islands,
    "penalty": penalty,
    "random": random_search,
}
EXACT = "exact"


def _exact(instance: Instance, warm_start: bool = True) -> Recipe:
    """Proves optima and bounds, by branch and price or on HiGHS. It starts from a short memetic search."""
    raise InputError("exact is not an evolutionary algorithm, and has no recipe")


ALGORITHMS: dict[str, Builder] = {**BUILDERS, EXACT: _exact}


def check_exact_can_take(request: Request, objective: Objective | None = None) -> None:
    if request.checkpoint or request.budget != Budget(request.budget.time_limit):
        raise InputError(
            "exact takes a time limit, but no generations, evaluations, patience, target or checkpoint"
        )
    if objective not in (None, total_cost):
        raise InputError("exact solves a linear programme of the total cost, and so takes no other objective")


def register_algorithm(name: str, builder: Builder) -> None:
    """Give a `name` to a function `builder(instance, option=default, ...)` that returns a Recipe."""
    if not isinstance(name, str) or not name or set(name) & set(":,()= "):
        raise InputError(f"an algorithm's name cannot be empty, or hold any of ':,()= ': {quoted(name)}")
    if name in ALGORITHMS:
        raise InputError(f"{name} is a built-in algorithm; choose another name")
    check_type("a builder", builder, Callable, "a function that returns a Recipe")
    REGISTERED[name] = builder
