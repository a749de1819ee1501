import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from deap import tools

from deap_cells import InputError, LocalSearch, MemeticStrategy, make_toolbox, mut_move_part, read
from deap_cells.solving.algorithms.memetic import memetic

SHOP = read("family-30")


def children(improve=None, task_map=map, **settings):
    random.seed(1)
    toolbox = make_toolbox(SHOP, operators="memetic")
    toolbox.register("map", task_map)
    if improve:
        toolbox.register("improve", improve, **settings)
    return MemeticStrategy(toolbox, toolbox.population(n=2)).generate()[:4]


def climb(individual, sweeps=3):
    for _ in range(sweeps):
        mut_move_part(individual, SHOP)
    individual.climbed = sweeps
    return (individual,)


def last_first(function, items):
    return [function(item) for item in reversed(items)]


@pytest.mark.parametrize("improve", [None, climb])
def test_children_are_the_same_on_any_map(improve):
    with ThreadPoolExecutor(3) as threads:
        assert children(improve) == children(improve, last_first) == children(improve, threads.map)


@pytest.mark.parametrize("improve", [climb, tools.History().decorator(climb)])
def test_any_mutation_can_improve_and_keeps_its_own_settings(improve):
    assert [child.climbed for child in children(improve)] == [3] * 4


def test_a_function_with_the_strategys_keywords_is_given_them():
    heard = []
    children(lambda individual, heat, sweeps, seed: heard.append((heat, sweeps)) or (individual,), sweeps=7)
    assert heard == [(1.0, 7)] * 4


def test_an_improve_that_returns_no_tuple_is_refused():
    with pytest.raises(InputError, match="tuple of one individual"):
        children(lambda individual: individual)


def test_a_local_searchs_own_settings_count():
    cold = children(LocalSearch(SHOP, heat=0, sweeps=1))
    assert cold == children(LocalSearch(SHOP), heat=0, sweeps=1)
    assert cold != children(LocalSearch(SHOP)) == children()


@pytest.mark.parametrize("fresh", [0, 1])
def test_history_shows_each_childs_own_parents(fresh):
    random.seed(1)
    toolbox, history = make_toolbox(SHOP, operators="memetic"), tools.History()
    population = toolbox.population(n=6)
    for alias in ("mate", "mutate"):
        toolbox.decorate(alias, history.decorator)
    history.update(population)
    for member in population:
        member.family = member.history_index
    for child in MemeticStrategy(toolbox, population, children=12, fresh=fresh).generate()[:12]:
        parents = history.genealogy_tree[child.history_index]
        assert child.history_index > 6
        assert parents[:1] == (() if fresh else (child.family,))


def test_it_defaults_to_what_memetic_does_but_uses_what_is_given():
    toolbox = make_toolbox(SHOP, operators="memetic")
    strategy, built_in = MemeticStrategy(toolbox, []), memetic(SHOP).strategy
    assert (strategy.cxpb, strategy.mutpb, strategy.breeding) == (
        built_in.cxpb,
        built_in.mutpb,
        built_in.breeding,
    )
    toolbox.register("mate", tools.cxTwoPoint)
    assert (strategy.cxpb, strategy.mutpb) == (0.7, 0)
    toolbox.register("improve", climb)
    assert (strategy.cxpb, strategy.mutpb) == (0.7, 1)
