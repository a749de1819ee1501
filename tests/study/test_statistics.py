import math
from itertools import combinations

import numpy as np
import pytest

from deap_cells.study import statistics

INF = math.inf


def test_effect_size_of_a_worked_case():
    # Of the 12 pairs, 1 is cheaper in 4; 3 in 2, with 1 tie; 5 in 1: (7 + 0.5) / 12.
    assert statistics.vargha_delaney([1, 3, 5], [2, 3, 4, 6]) == 7.5 / 12
    assert statistics.vargha_delaney([2, 3, 4, 6], [1, 3, 5]) == 4.5 / 12


def test_a_failure_loses_to_any_cost_and_ties_with_another():
    assert statistics.vargha_delaney([1e12, INF], [INF, INF]) == 0.75
    assert statistics.rank_sum_p([INF] * 5, [INF] * 5) == 1
    assert statistics.rank_sum_p(range(8), [INF] * 8) < 0.001


def test_p_is_the_share_of_splits_that_are_as_extreme():
    first, second = [1, 2, 4, 7], [3, 5, 6, 8, 9]
    as_extreme = [abs(sum(split) - 20) >= abs(sum(first) - 20) for split in combinations(range(1, 10), 4)]
    assert statistics.rank_sum_p(first, second) == pytest.approx(np.mean(as_extreme))


def test_ties_do_not_make_three_runs_significant():
    assert statistics.rank_sum_p([1, 1, 1], [2, 2, 2]) == pytest.approx(2 / 20)


def test_holm_of_a_worked_case():
    # In rising order: 0.005 * 4, 0.01 * 3, 0.03 * 2, and 0.04 * 1, which is raised to the one before.
    assert statistics.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert statistics.holm([0.6, 0.7]) == [1, 1]


@pytest.mark.parametrize("algorithms", [2, 3, 8])
def test_the_seeds_needed_are_the_fewest_that_can_show_a_difference(algorithms):
    def significant(seeds):
        apart = {str(number): 100 * number + np.arange(seeds) for number in range(algorithms)}
        return any(test.significant for test in statistics.pairwise_tests(apart))

    needed = statistics.seeds_needed(algorithms)
    assert significant(needed) and not significant(needed - 1)


def test_places_go_by_median_then_by_all_runs():
    assert statistics.places([[1, 5, 9], [4, 4, 4], [1, 5, 6], [1, INF, INF], [4, 4, 4]]) == [
        4,
        1.5,
        3,
        5,
        1.5,
    ]


def test_friedman_of_worked_cases():
    # Rank sums 4, 8 and 12 give 12 / (4 * 3 * 4) * 224 - 3 * 4 * 4 = 8, on two degrees of freedom.
    assert statistics.friedman_p(np.array([[1, 2, 3]] * 4)) == pytest.approx(math.exp(-8 / 2))
    assert statistics.friedman_p(np.array([[1, 2]] * 5 + [[1.5, 1.5]])) == pytest.approx(2 / 2**5)
    assert statistics.friedman_p(np.array([[2, 2, 2]] * 3)) == 1
    assert statistics.friedman_p(np.array([[1, 2, 3]])) is None


def test_a_quantile_that_leans_on_a_failure_is_infinite():
    assert statistics.quantiles([1, 2, 4, INF], [0, 0.5, 0.75, 1]).tolist() == [1, 3, INF, INF]
    assert statistics.quantiles([1, 2, INF], 0.5) == 2
