"""Which way of proving suits a shop. The limits are measured, in docs/exact.md."""

from deap_cells.exact.programme import MAX_COEFFICIENTS, coefficients
from deap_cells.model.arrays import plan_arrays
from deap_cells.model.features import COPIES, PLAN_COSTS, supports
from deap_cells.model.instance import Instance

_SIZES = frozenset({"instance.max_parts_per_cell", "instance.min_parts_per_cell", "machine.max_total"})

_SMALL_PROGRAMME = 2_000
_MOST_PARTS, _MOST_PLANS, _MOST_MACHINES = 300, 2_000, 200
_MOST_PARTS_AT_ONCE = 32
# On many more, the compact programme stays at the cheap bound.
_MOST_COMPACT_PARTS = 60
# On many more, a minute of branch and price may not finish one search of all cells.
_MOST_PARTS_IN_A_MINUTE = 150
# On those, five minutes leave a gap of up to 15%, so they pay only where it is wider.
_WIDE_GAP = 0.2


@supports(PLAN_COSTS | COPIES | _SIZES, otherwise=False)
def can_partition(instance: Instance) -> bool:
    """Whether the set-partitioning form holds all of the shop's limits. Its cells must be alike."""
    return len(set(instance.cell_limits)) == 1


def is_small_programme(instance: Instance) -> bool:
    """Whether the compact programme is solved at once, with nothing to compile and no long presolve."""
    return coefficients(instance) <= _SMALL_PROGRAMME


def pays_to_partition(instance: Instance) -> bool:
    """With two cells the compact programme has little symmetry, and each column would be half the shop."""
    return (
        instance.cells > 2
        and len(instance.parts) <= _MOST_PARTS
        and len(instance.machines) <= _MOST_MACHINES
        and len(plan_arrays(instance).plan_cost) <= _MOST_PLANS
        and not is_small_programme(instance)
        and can_partition(instance)
    )


def is_quick_to_prove(instance: Instance) -> bool:
    """Whether a few seconds are likely to prove a good design optimal."""
    if pays_to_partition(instance):
        return len(instance.parts) <= _MOST_PARTS_AT_ONCE
    return is_small_programme(instance)


def seconds_to_tighten(instance: Instance, gap: float) -> int | None:
    """A time limit within which `exact` is likely to raise the cheap bound that leaves `gap`, if any."""
    if coefficients(instance) > MAX_COEFFICIENTS:
        return None
    if not pays_to_partition(instance):
        return 60 if len(instance.parts) <= _MOST_COMPACT_PARTS else None
    if len(instance.parts) <= _MOST_PARTS_IN_A_MINUTE:
        return 60
    return 300 if gap > _WIDE_GAP else None
