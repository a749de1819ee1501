import random

import pytest
from deap import algorithms, base, tools

from deap_cells import (
    Design,
    Individual,
    Regeneration,
    cx_one_point,
    make_toolbox,
    mut_exchange_gene,
    read,
    sel_mu_plus_lambda,
)
from deap_cells.operators.moves import mut_move_part
from deap_cells.operators.paper.strategy import PaperStrategy
from deap_cells.operators.paper.variation import mut_partner_gene
from deap_cells.solving.algorithms.random_search import uniform_string
from tests.shops import published_design, tiny_shop

BOUNDS = (8, 12, 8, 4, 8)


@pytest.fixture(autouse=True)
def seeded():
    random.seed(1)


def parents():
    return Individual([5, 2, 7, 1, 6], BOUNDS), Individual([3, 7, 2, 2, 5], BOUNDS)


def test_the_papers_crossover():
    assert cx_one_point(*parents(), cut=2) == ([5, 2, 2, 2, 5], [3, 7, 7, 1, 6])


def test_the_cut_is_anywhere_inside():
    heads = {sum(map(int.__eq__, cx_one_point(*parents())[0], parents()[0])) for _ in range(100)}
    assert heads == {1, 2, 3, 4}
    assert cx_one_point([1], [2]) == ([1], [2])


def test_the_papers_mutation():
    assert mut_exchange_gene(*parents(), index=2) == ([5, 2, 2, 1, 6], [3, 7, 7, 2, 5])


def test_selection_keeps_the_cheapest_and_parents_win_ties():
    pool = [Individual([gene], [4]) for gene in (1, 2, 3, 4)]
    for individual, cost in zip(pool, (7, 9, 7, 5), strict=True):
        individual.fitness.values = (cost,)
    assert sel_mu_plus_lambda(pool, 2) == [[4], [1]]


def spoil(individual):
    individual[:] = [1] * len(individual)
    return (individual,)


@pytest.mark.parametrize(("p_reg", "copies"), [(0, 50), (1, 0)])
def test_p_reg_chooses_between_a_member_and_a_new_string(p_reg, copies):
    design = published_design("table 3")
    mutate = Regeneration(design.instance, p_reg, population=[list(design.genes)])(spoil)
    children = [mutate(Individual(design.genes, design.instance.gene_bounds))[0] for _ in range(50)]
    assert all(Design(design.instance, child).feasible for child in children)
    assert children.count(list(design.genes)) == copies


def test_a_feasible_child_is_left_alone():
    design = published_design("table 3")
    regeneration = Regeneration(design.instance, 1.0)
    assert regeneration(lambda child: (child,))(list(design.genes)) == (list(design.genes),)
    assert regeneration.counters["regenerations"] == 0


@pytest.mark.parametrize("name", ["moon-yi-15", "tight-30"])
def test_regeneration_decorates_deaps_own_operators(name):
    instance = read(name)
    population, toolbox = make_toolbox(instance).population(n=10), base.Toolbox()
    toolbox.register("two_point", tools.cxTwoPoint)
    toolbox.register("uniform", tools.cxUniform, indpb=0.5)
    toolbox.register("reset", tools.mutUniformInt, low=1, up=instance.gene_bounds, indpb=0.3)
    regeneration = Regeneration(instance)
    for alias, arity in (("two_point", 2), ("uniform", 2), ("reset", 1)):
        toolbox.decorate(alias, regeneration)
        for _ in range(10):
            children = getattr(toolbox, alias)(*map(toolbox.clone, random.sample(population, arity)))
            assert all(Design(instance, child).feasible for child in children)
    assert regeneration.counters["regenerations"] > 10


def test_the_constructive_fallback_is_feasible_and_counted():
    toolbox = make_toolbox(read("tight-120"))
    assert all(toolbox.decode(member).feasible for member in toolbox.population(n=5))
    assert toolbox.regeneration.counters["fallbacks"] == 5


def test_regeneration_ends_on_an_infeasible_instance():
    toolbox = make_toolbox(read("moon-yi-7").replace(max_parts_per_cell=2))
    population, _ = algorithms.eaSimple(toolbox.population(n=10), toolbox, 0.6, 0.2, 3, verbose=False)
    assert not any(toolbox.decode(member).feasible for member in population)


@pytest.mark.parametrize("kind", [list, Individual])
def test_without_a_population_a_child_falls_back_on_its_parent(kind):
    toolbox = make_toolbox(read("moon-yi-15"), p_reg=0)
    parent = toolbox.population(n=20)[0]
    assert all(toolbox.regeneration(spoil)(kind(parent))[0] == parent for _ in range(20))


def test_the_papers_strategy_regenerates_from_its_whole_population():
    toolbox = make_toolbox(read("moon-yi-15"), p_reg=0)
    population, births = toolbox.population(n=20), []

    def noting(operator):
        def noted(*parents):
            before = list(map(list, parents))
            births.extend((child, before) for child in operator(*parents))
            return parents

        return noted

    toolbox.register("mate", toolbox.regeneration(lambda first, second: (*spoil(first), *spoil(second))))
    toolbox.decorate("mate", noting)
    for member in population:
        member.fitness.values = toolbox.evaluate(member)
    PaperStrategy(toolbox, population, cxpb=1, mutpb=0).generate()
    assert all(child in population for child, _ in births)
    assert sum(child not in parents for child, parents in births) > 10


def test_a_partner_gene_comes_from_the_given_population():
    mutants = [mut_partner_gene([1, 1, 1], [[2, 3, 4]])[0] for _ in range(30)]
    assert set(map(tuple, mutants)) == {(2, 1, 1), (1, 3, 1), (1, 1, 4)}


def test_the_default_mutation_reaches_every_gene_and_keeps_pins():
    for instance in map(tiny_shop, range(20)):
        parent = uniform_string(instance)
        mutants = [mut_move_part(list(parent), instance)[0] for _ in range(600)]
        for part, genes in zip(instance.parts, zip(*mutants, strict=True), strict=True):
            assert len(set(genes)) == len(part.plans) * (1 if part.cell else instance.cells)
