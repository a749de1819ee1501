"""DEAP's three textbook algorithms, on the paper's encoding, crossover and regeneration."""

from collections.abc import Callable
from typing import Any

from deap import algorithms, base, tools

from deap_cells.model.checks import check_amount, check_count, check_probability
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.search.recipe import MAX_POPULATION, Recipe
from deap_cells.toolbox import make_toolbox


def generational(
    instance: Instance,
    population: int = 100,
    cxpb: float = 0.6,
    mutpb: float = 0.2,
    tournament: int = 3,
    resets: float = 1.0,
    p_reg: float = 0.5,
) -> Recipe:
    """A generational GA: eaSimple with tournaments, and a mutation that resets genes."""
    toolbox = resetting_toolbox(instance, resets, p_reg)
    register_tournament(toolbox, tournament)
    return Recipe(toolbox, algorithms.eaSimple, population, checked_rates(cxpb, mutpb))


def mu_plus_lambda(
    instance: Instance,
    mu: int = 50,
    lambda_: int = 100,
    cxpb: float = 0.4,
    mutpb: float = 0.6,
    resets: float = 1.0,
    p_reg: float = 0.5,
) -> Recipe:
    """eaMuPlusLambda: the best of parents and children survive. Mutation resets genes."""
    toolbox = resetting_toolbox(instance, resets, p_reg)
    return mu_lambda(toolbox, algorithms.eaMuPlusLambda, mu, lambda_, cxpb, mutpb)


def mu_comma_lambda(
    instance: Instance,
    mu: int = 30,
    lambda_: int = 100,
    cxpb: float = 0.4,
    mutpb: float = 0.6,
    resets: float = 1.0,
    p_reg: float = 0.5,
) -> Recipe:
    """eaMuCommaLambda: only the best children survive. Mutation resets genes."""
    toolbox = resetting_toolbox(instance, resets, p_reg)
    recipe = mu_lambda(toolbox, algorithms.eaMuCommaLambda, mu, lambda_, cxpb, mutpb)
    if lambda_ < mu:
        raise InputError(f"lambda_ must be at least mu, which is {mu}, not {lambda_}")
    return recipe


def resetting_toolbox(instance: Instance, resets: float, p_reg: float) -> base.Toolbox:
    """The paper's toolbox, with the textbook mutation."""
    toolbox = make_toolbox(instance, p_reg=p_reg)
    register_resetting(toolbox, instance, resets)
    toolbox.decorate("mutate", toolbox.regeneration)
    return toolbox


def register_resetting(toolbox: base.Toolbox, instance: Instance, resets: float) -> None:
    """A mutation draws `resets` genes afresh, on average."""
    check_amount("resets", resets, positive=True)
    bounds = instance.gene_bounds
    toolbox.register("mutate", tools.mutUniformInt, low=1, up=bounds, indpb=resets / len(bounds))


def register_tournament(toolbox: base.Toolbox, tournament: int) -> None:
    check_count("tournament", tournament, least=1, most=MAX_POPULATION)
    toolbox.register("select", tools.selTournament, tournsize=tournament)


def checked_rates(cxpb: float, mutpb: float) -> dict[str, Any]:
    check_probability("cxpb", cxpb)
    check_probability("mutpb", mutpb)
    if cxpb == mutpb == 0:
        raise InputError("cxpb and mutpb cannot both be 0")
    return {"cxpb": cxpb, "mutpb": mutpb}


def mu_lambda(
    toolbox: base.Toolbox, evolve: Callable[..., Any], mu: int, lambda_: int, cxpb: float, mutpb: float
) -> Recipe:
    rates = checked_rates(cxpb, mutpb)
    if cxpb + mutpb > 1:
        raise InputError(f"cxpb and mutpb must add up to at most 1, not {cxpb + mutpb:g}")
    check_count("mu", mu, least=2 if cxpb else 1, most=MAX_POPULATION)
    check_count("lambda_", lambda_, least=1, most=MAX_POPULATION)
    return Recipe(toolbox, evolve, mu, {"mu": mu, "lambda_": lambda_, **rates})
