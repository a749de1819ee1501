"""A loop, a toolbox or a strategy of one's own in a Recipe."""

import itertools
import random

import numpy as np
import pytest
from deap import algorithms, tools

from deap_cells import (
    Individual,
    InputError,
    LocalSearch,
    MemeticStrategy,
    PaperStrategy,
    Recipe,
    make_toolbox,
    read,
    solve,
)

SHOP = read("moon-yi-15")


def under(loop, size=20):
    return lambda instance: Recipe(make_toolbox(instance), loop, size)


def bred(population, toolbox):
    children = algorithms.varAnd(population, toolbox, 0.8, 0.5)
    for child in children:
        child.fitness.values = toolbox.evaluate(child)
    return tools.selBest(population + children, len(population))


def in_place(population, toolbox, halloffame, **_):
    population[:] = bred(population, toolbox)
    halloffame.update(population)


def test_direct_evaluations_count():
    result = solve(SHOP, under(in_place), evaluations=500, seed=1)
    assert (result.evaluations, result.generations, result.stop_reason) == (500, 24, "evaluation limit")


@pytest.mark.parametrize("wrap", [list, lambda population: (population, tools.Logbook())])
def test_a_returned_population_is_used_even_without_the_hall_of_fame(wrap):
    returning = under(lambda population, toolbox, **_: wrap(bred(population, toolbox)))
    result, expected = (solve(SHOP, it, generations=15, seed=1) for it in (returning, under(in_place)))
    assert result.design.genes == expected.design.genes
    assert len(result.history) > 1


def test_the_hall_of_fame_reads_like_deaps():
    elites = []

    def elitist(population, toolbox, halloffame, **_):
        assert isinstance(halloffame, tools.HallOfFame)
        elites.append(halloffame[0].fitness.values[0])
        in_place(population, toolbox, halloffame)

    result = solve(SHOP, under(elitist), generations=10, seed=1)
    assert set(elites) | {result.total_cost} == {step.cost for step in result.history}


@pytest.mark.parametrize("budget", [{"time_limit": 0.05}, {"evaluations": 200}])
def test_a_loop_that_never_returns_is_ended(budget):
    def endless(population, toolbox, halloffame, **_):
        for _ in itertools.count():
            in_place(population, toolbox, halloffame)

    assert solve(SHOP, under(endless), seed=1, **budget).generations <= 1


def test_a_scheme_that_evaluates_nothing_ends():
    result = solve(SHOP, "generational(population=1,mutpb=0)", evaluations=10, seed=1)
    assert result.stop_reason.startswith("no evaluation in")


def test_a_local_search_of_ones_own_keeps_the_time_limit():
    def patient(instance):
        toolbox = make_toolbox(instance, operators="memetic")
        toolbox.register("improve", LocalSearch(instance, sweeps=10**7))
        strategy = MemeticStrategy(toolbox, [])
        return Recipe(toolbox, algorithms.eaGenerateUpdate, 1, strategy=strategy, costly_tasks=True)

    assert solve(read("family-500"), patient, time_limit=0.3, workers=2).stop_reason == "time limit"


def test_the_builder_is_seeded_and_spares_the_callers_generator():
    drawn, state = [], random.getstate()

    def drawing(instance):
        drawn.append((random.random(), np.random.random()))
        return under(in_place)(instance)

    for seed in (1, 1, 2):
        solve(SHOP, drawing, generations=0, seed=seed)
    assert drawn[0] == drawn[1] != drawn[2]
    assert random.getstate() == state


def test_a_strategys_population_is_the_first():
    optimum = solve(SHOP, generations=5, seed=1).design
    toolbox = make_toolbox(SHOP)
    strategy = PaperStrategy(toolbox, [Individual(optimum.genes, SHOP.gene_bounds) for _ in range(12)])
    recipe = Recipe(toolbox, algorithms.eaGenerateUpdate, strategy=strategy)
    result = solve(SHOP, lambda _: recipe, generations=0, seed=1)
    assert (result.design, result.evaluations) == (optimum, 12)


def test_a_recipe_can_be_run_again():
    toolbox = make_toolbox(read("tight-30"))
    entries = dict(vars(toolbox))
    recipe = Recipe(toolbox, algorithms.eaGenerateUpdate, 10, strategy=PaperStrategy(toolbox, []))
    first, _, again = (
        solve(read("tight-30"), lambda _: recipe, generations=4, seed=seed) for seed in (1, 2, 1)
    )
    assert (again.design.genes, again.counters) == (first.design.genes, first.counters)
    assert vars(toolbox) == entries
    assert len(recipe.strategy.population) == 10


def last_first(function, items):
    return [function(item) for item in items][::-1]


@pytest.mark.parametrize("algorithm", ["generational", "memetic"])
def test_a_map_may_answer_out_of_order(algorithm):
    plain, mixed = (
        solve(read("family-60"), algorithm, generations=3, seed=1, map=it) for it in (None, last_first)
    )
    assert mixed.design.genes == plain.design.genes


def test_a_toolboxs_own_map_is_used():
    def mapping(instance):
        recipe = under(in_place)(instance)
        recipe.toolbox.register("map", last_first)
        return recipe

    assert solve(SHOP, mapping, generations=1, seed=1).counters["processes"] == 1
    with pytest.warns(UserWarning, match="toolbox's own is not"):
        solve(SHOP, mapping, generations=1, seed=1, map=map)


def test_what_cannot_be_used_is_told_of():
    with pytest.warns(UserWarning, match="workers are not used"):
        solve(SHOP, "paper", generations=1, workers=2)
    with pytest.raises(InputError, match="cannot hold ngen"):
        Recipe(make_toolbox(SHOP), algorithms.eaSimple, arguments={"ngen": 5})
