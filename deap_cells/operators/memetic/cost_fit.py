"""Find how far an objective is a weighted sum of the costs, which the annealer can then minimise."""

from typing import NamedTuple

import numpy as np

from deap_cells.kernels.annealing.params import portable
from deap_cells.model.arrays import Floats
from deap_cells.operators.memetic.params import OWN_OBJECTIVE


class CostFit(NamedTuple):
    weights: Floats
    error: float


def cost_weights(costs: Floats, values: Floats) -> Floats | None:
    """From the changes that moves made, a row each, in each cost and in the objective. None if none fit."""
    if len(values) <= 2 * costs.shape[1]:
        return None
    alike = _fitted(costs.sum(axis=1, keepdims=True), values)
    best = CostFit(alike.weights.repeat(costs.shape[1]), alike.error)
    if (own := _fitted(costs, values)).error < OWN_OBJECTIVE.own_weights_error * alike.error - 1e-9:
        best = CostFit(np.where(costs.any(axis=0), own.weights, alike.weights), own.error)
    return portable(best.weights) if best.error < OWN_OBJECTIVE.most_error and best.weights.any() else None


def _fitted(columns: Floats, values: Floats) -> CostFit:
    """Least trimmed squares, with no weight below 0. The error is a share of the changes that it kept."""
    count, misses = int(OWN_OBJECTIVE.fitted_share * len(values)), np.abs(values)
    for _ in range(3):
        kept = np.argsort(misses, kind="stable")[:count]
        weights = np.linalg.lstsq(columns[kept], values[kept])[0].clip(0)
        misses = np.abs(values - columns @ weights)
    size = np.abs(values[kept]).sum()
    return CostFit(weights, misses[kept].sum() / size if size else np.inf)
