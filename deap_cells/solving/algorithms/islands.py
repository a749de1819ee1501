"""The algorithm `islands`."""

import random
from itertools import chain, pairwise
from typing import Any

from deap import algorithms, base, tools

from deap_cells.model.checks import check_count, check_probability
from deap_cells.model.instance import Instance
from deap_cells.search.recipe import Recipe
from deap_cells.solving.algorithms.textbook import checked_rates, register_tournament, resetting_toolbox


def islands(
    instance: Instance,
    population: int = 100,
    demes: int = 4,
    migrants: int = 2,
    migration: float = 0.1,
    cxpb: float = 0.6,
    mutpb: float = 0.2,
    tournament: int = 3,
    resets: float = 1.0,
    p_reg: float = 0.5,
) -> Recipe:
    """Generational GAs side by side. Now and then migRing sends the best of each to the next."""
    check_count("demes", demes, least=2)
    check_count("population", population, least=2 * demes)
    check_count("migrants", migrants, least=1, most=population // demes)
    check_probability("migration", migration)
    toolbox = resetting_toolbox(instance, resets, p_reg)
    register_tournament(toolbox, tournament)
    toolbox.register(
        "migrate", tools.migRing, k=migrants, selection=tools.selBest, replacement=tools.selWorst
    )
    arguments = {"demes": demes, "migration": migration, **checked_rates(cxpb, mutpb)}
    return Recipe(toolbox, _on_each_deme, population, arguments)


def _on_each_deme(
    population: list[Any], toolbox: base.Toolbox, demes: int, migration: float, **for_ea_simple: Any
) -> None:
    """Demes are slices and migration is a matter of chance, so that the list is a run's whole state."""
    edges = [len(population) * number // demes for number in range(demes + 1)]
    slices = [population[start:end] for start, end in pairwise(edges)]
    for deme in slices:
        algorithms.eaSimple(deme, toolbox, **for_ea_simple)
    if random.random() < migration:
        toolbox.migrate(slices)
    population[:] = chain.from_iterable(slices)
