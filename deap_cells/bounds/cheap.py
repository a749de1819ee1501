"""The lower bound that is cheap enough for every search to compute."""

from deap_cells.bounds.pooled import pooled_bound
from deap_cells.bounds.splits import split_bound
from deap_cells.model.instance import Instance


def lower_bound(instance: Instance) -> float:
    """A total cost that no feasible design of `instance` is below: the better of two relaxations."""
    return max(pooled_bound(instance), split_bound(instance))
