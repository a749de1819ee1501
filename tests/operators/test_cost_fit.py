import numpy as np
import pytest

from deap_cells import read, solve
from deap_cells.operators.memetic.cost_fit import cost_weights

COSTS = np.random.default_rng(1).normal(0, 1000, (100, 3))


@pytest.mark.parametrize("weights", [(1, 1, 1), (0.5, 3, 0), (1e-6, 1e-6, 2e-6)])
def test_the_weights_are_found_in_spite_of_a_rare_penalty(weights):
    values = COSTS @ weights + 1e6 * (np.arange(100) % 10 == 0)
    assert cost_weights(COSTS, values) == pytest.approx(weights, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize("values", [np.random.default_rng(2).random(100), np.zeros(100), -COSTS.sum(axis=1)])
def test_an_objective_that_is_no_cost_has_none(values):
    assert cost_weights(COSTS, values) is None


def test_reweighted_costs_reach_the_optimum_of_the_repriced_shop_in_few_calls():
    shop = read("family-12")
    repriced = shop.replace(machines=[it.replace(cost=it.cost / 50) for it in shop.machines])
    result = solve(
        shop, objective=lambda it: it.processing_cost + it.machine_cost / 50, generations=4, seed=1
    )
    assert result.objective_value == pytest.approx(solve(repriced, "exact").total_cost)
    assert result.objective_calls < 1000
