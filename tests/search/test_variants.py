import random
from collections import Counter

import pytest

import deap_cells
from deap_cells import Design, InputError, Instance, Machine, Operation, Part, Plan, solve
from deap_cells.solving.algorithms.random_search import uniform_string
from deap_cells.solving.problem import DesignProblem
from tests.shops import enumerated_optimum, tiny_shop

EVOLVING = ["generational", "mu_plus_lambda", "mu_comma_lambda", "islands", "penalty"]
VARIANTS = [*EVOLVING, "random"]


def recipe_of(shop, *algorithm):
    problem = DesignProblem(shop)
    return problem.recipe(problem.algorithm(*algorithm), 0)


@pytest.fixture(scope="module")
def shop():
    return deap_cells.read("moon-yi-15")


@pytest.mark.parametrize("name", VARIANTS)
def test_finds_the_enumerated_optimum_or_nothing_where_there_is_none(name):
    for seed in range(12):
        instance = tiny_shop(seed, most_parts=3)
        assert solve(instance, name, generations=3, seed=1).total_cost == pytest.approx(
            enumerated_optimum(instance)
        )


@pytest.mark.parametrize("name", VARIANTS)
def test_a_resumed_run_equals_an_unbroken_one(name, shop, tmp_path):
    name = "islands(migration=0.5)" if name == "islands" else name
    whole = solve(shop, name, generations=8, seed=3)
    solve(shop, name, generations=3, seed=3, checkpoint=tmp_path / "run")
    resumed = solve(shop, name, generations=8, seed=3, checkpoint=tmp_path / "run")
    assert (resumed.design.genes, resumed.evaluations) == (whole.design.genes, whole.evaluations)


def test_each_variant_beats_random_search_on_equal_evaluations(shop):
    means = deap_cells.compare(shop, VARIANTS, seeds=3, evaluations=2500).summary.set_index("algorithm")[
        "mean"
    ]
    assert means[EVOLVING].max() < means["random"]


def test_mutation_brings_in_genes_that_the_population_lacks(shop):
    result = solve(shop, "mu_plus_lambda(mu=1, lambda_=20, cxpb=0, mutpb=1, p_reg=0)", generations=20, seed=1)
    assert result.total_cost < result.history[0].cost


@pytest.mark.parametrize("migration", [0, 1])
def test_islands_share_strings_only_by_migration(shop, migration):
    options = {"population": 20, "demes": 2, "migration": migration, "cxpb": 1, "mutpb": 0, "p_reg": 0}
    recipe = recipe_of(shop, "islands", options)
    random.seed(1)
    first, second = recipe.toolbox.population(n=2)
    population = [recipe.toolbox.clone(member) for member in [first] * 10 + [second] * 10]
    recipe.evolve(population, recipe.toolbox, ngen=1, verbose=False, **recipe.arguments)
    assert len(population) == 20
    assert population[:10].count(second) == population[10:].count(first) == 2 * migration


def test_the_penalty_is_paid_by_infeasible_strings_only_and_grows_with_its_weight(shop):
    light, heavy = (recipe_of(shop, "penalty", {"weight": it}).toolbox for it in (1, 3))
    feasible, crowded = [1, 2, 3] * 5, [1] * 15
    assert Design(shop, feasible).feasible and not Design(shop, crowded).feasible
    assert light.evaluate(feasible) == (Design(shop, feasible).total_cost,)
    free = recipe_of(shop, "penalty(weight=0)").toolbox.evaluate(crowded)[0]
    assert heavy.evaluate(crowded)[0] - free == pytest.approx(3 * (light.evaluate(crowded)[0] - free))
    assert light.evaluate(crowded)[0] > free


def test_random_strings_are_uniform_and_keep_pins():
    plans = [Plan(name, [Operation("M", 1)]) for name in "ab"]
    parts = [Part("free", 1, plans), Part("pinned", 1, plans, cell=2)]
    instance = Instance(cells=3, machines=[Machine("M", 1)], parts=parts)
    random.seed(0)
    free, pinned = map(Counter, zip(*(uniform_string(instance) for _ in range(1200)), strict=True))
    assert set(free) == {1, 2, 3, 4, 5, 6} and min(free.values()) > 160
    assert set(pinned) == {2, 5}


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ("generational(tournament=0)", "tournament"),
        ("generational(cxpb=0, mutpb=0)", "both be 0"),
        ("generational(resets=many)", "resets"),
        ("mu_plus_lambda(cxpb=0.8)", "add up to at most 1"),
        ("mu_plus_lambda(mu=1)", "mu must"),
        ("mu_comma_lambda(lambda_=5)", "at least mu"),
        ("mu_comma_lambda(lambda_=2.5)", "whole number"),
        ("islands(demes=60)", "population"),
        ("islands(migrants=26)", "migrants"),
        ("islands(migration=2)", "migration"),
        ("penalty(weight=-1)", "weight"),
        ("random(population=0)", "population"),
    ],
)
def test_bad_options_are_refused(shop, choice, cause):
    with pytest.raises(InputError, match=cause):
        recipe_of(shop, choice)
