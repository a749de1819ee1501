import random

import pytest
from deap import algorithms, tools

from deap_cells import (
    Design,
    Individual,
    LocalSearch,
    cx_cells,
    init_constructed,
    make_toolbox,
    mut_ruin_recreate,
    read,
    sel_diverse,
)
from tests.shops import tiny_shop


@pytest.fixture(autouse=True)
def seeded():
    random.seed(1)


def families(instance, genes):
    cells = Design(instance, genes).cells
    return {frozenset((part, plan) for part, plan, _ in cell.assignments) for cell in cells} - {frozenset()}


def relabelled(instance, genes):
    cells = instance.cells
    return Individual(
        [(gene - 1) // cells * cells + gene % cells + 1 for gene in genes], instance.gene_bounds
    )


@pytest.mark.parametrize("name", ["tight-30", "tight-250"])
def test_construction_is_feasible_and_varied(name):
    instance = read(name)
    designs = {Design(instance, init_constructed(instance)) for _ in range(5)}
    assert len(designs) == 5
    assert all(design.feasible for design in designs)


def test_crossover_is_blind_to_labels():
    instance = read("family-120")
    parent = init_constructed(instance)
    for child in cx_cells(list(parent), relabelled(instance, parent), instance):
        assert Design(instance, child) == Design(instance, parent)


def test_crossover_passes_on_whole_cells():
    instance = read("family-120")
    for _ in range(10):
        first, second = init_constructed(instance), init_constructed(instance)
        child, _ = cx_cells(list(first), list(second), instance)
        assert any(
            given <= held for given in families(instance, second) for held in families(instance, child)
        )


def test_ruin_and_recreate_changes_a_few_parts():
    instance = read("mixed-250")
    parent = init_constructed(instance)
    changed = [sum(map(int.__ne__, parent, mut_ruin_recreate(list(parent), instance)[0])) for _ in range(20)]
    assert 0 < max(changed) < 50


def test_operators_keep_pins_and_local_search_never_makes_things_worse():
    for seed in range(100):
        instance = tiny_shop(seed, most_parts=7)
        first, second = init_constructed(instance), init_constructed(instance)
        before = Design(instance, first)
        after = Design(instance, LocalSearch(instance, heat=1, sweeps=3)(list(first))[0])
        if before.feasible:
            assert after.feasible
            assert after.total_cost <= before.total_cost + 1e-9
        for child in (*cx_cells(first, second, instance), *mut_ruin_recreate(list(first), instance)):
            assert not any("pinned" in violation for violation in Design(instance, child).violations)


def test_local_search_as_a_decorator_under_a_stock_algorithm():
    instance = read("mixed-60")

    def best_cost(decorated):
        toolbox = make_toolbox(instance)
        toolbox.register("mate", tools.cxUniform, indpb=0.5)
        for alias in ("mate", "mutate") if decorated else ():
            toolbox.decorate(alias, LocalSearch(instance).decorator)
        population, _ = algorithms.eaMuPlusLambda(
            toolbox.population(n=10), toolbox, 10, 10, 0.6, 0.4, 10, verbose=False
        )
        return toolbox.decode(population[0]).total_cost

    assert best_cost(True) < 0.95 * best_cost(False)


def test_selection_passes_over_a_relabelled_twin():
    instance = read("family-60")
    best, distant = init_constructed(instance), init_constructed(instance)
    twin = relabelled(instance, best)
    best.fitness.values, twin.fitness.values, distant.fitness.values = (1,), (1,), (2,)
    assert sel_diverse([distant, best, twin], 2, instance) == [best, distant]
    assert sel_diverse([distant, best, twin], 5, instance) == [best, twin, distant]
