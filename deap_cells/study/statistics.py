"""Tests on ranks. Lower costs are better, and a run with no design costs infinity: it ranks last."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, count
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from deap_cells.model.arrays import Floats

ALPHA = 0.05


# Stands in for infinity where numpy would subtract it from itself. No cost comes near it.
_HUGE = 1e300


class PairTest(NamedTuple):
    """`a12` is the chance that a run of `first` is cheaper than one of `second`, with ties as half."""

    first: str
    second: str
    a12: float
    p: float
    p_holm: float
    significant: bool


def pairwise_tests(costs: Mapping[str, ArrayLike]) -> list[PairTest]:
    """Two-sided rank-sum tests of all pairs, corrected as one family."""
    pairs = list(combinations(costs, 2))
    raw = [rank_sum_p(costs[first], costs[second]) for first, second in pairs]
    return [
        PairTest(first, second, vargha_delaney(costs[first], costs[second]), p, corrected, corrected < ALPHA)
        for (first, second), p, corrected in zip(pairs, raw, holm(raw), strict=True)
    ]


def rank_sum_p(first: ArrayLike, second: ArrayLike) -> float:
    one, other = np.asarray(first, float), np.asarray(second, float)
    if len({*one, *other}) == 1:
        return 1.0
    # With ties scipy approximates, and could claim more than so few runs can show.
    return max(float(stats.mannwhitneyu(one, other).pvalue), _least_p(len(one), len(other)))


def vargha_delaney(first: ArrayLike, second: ArrayLike) -> float:
    one, other = np.asarray(first, float), np.asarray(second, float)
    return float(stats.mannwhitneyu(other, one, method="asymptotic").statistic) / (len(one) * len(other))


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1).tolist()


def seeds_needed(algorithms: int) -> int:
    """With fewer, not even samples that never overlap could differ significantly."""
    pairs = math.comb(algorithms, 2)
    return next(seeds for seeds in count(2) if _least_p(seeds, seeds) * pairs < ALPHA)


def places(samples: Sequence[ArrayLike]) -> list[float]:
    """1 for the lowest median. The mean rank of all runs breaks ties, and equals share their places."""
    costs = [np.asarray(sample, float) for sample in samples]
    ranks = np.split(stats.rankdata(np.concatenate(costs)), np.cumsum([len(sample) for sample in costs])[:-1])
    medians = [float(quantiles(sample, 0.5)) for sample in costs]
    keys = [(median, rank.mean()) for median, rank in zip(medians, ranks, strict=True)]
    return stats.rankdata([sorted(keys).index(key) for key in keys]).tolist()


def friedman_p(ranks: Floats) -> float | None:
    """For a row per instance and a column per algorithm. Of two algorithms, it is the sign test."""
    if min(ranks.shape) < 2:
        return None
    if (ranks == ranks[:, :1]).all():
        return 1.0
    if ranks.shape[1] == 2:
        wins, losses = int((ranks[:, 0] < ranks[:, 1]).sum()), int((ranks[:, 0] > ranks[:, 1]).sum())
        return float(stats.binomtest(wins, wins + losses).pvalue)
    return float(stats.friedmanchisquare(*ranks.T).pvalue)


def quantiles(costs: ArrayLike, shares: ArrayLike) -> Floats:
    """Along the first axis. A quantile that leans on a failed run is infinite."""
    values = np.quantile(np.minimum(costs, _HUGE), shares, axis=0)  # type: ignore[arg-type]
    return np.where(values > math.sqrt(_HUGE), np.inf, values)


def _least_p(runs: int, other_runs: int) -> float:
    return min(1.0, 2 / math.comb(runs + other_runs, runs))
