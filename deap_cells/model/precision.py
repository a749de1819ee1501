"""When two costs count as the same."""

import math

import numpy as np

from deap_cells.model.arrays import machine_field, move_arrays, plan_arrays, unavoidable_cost
from deap_cells.model.instance import Instance, per_instance
from deap_cells.model.rounding import TOLERANCE

# The last few bits of a float.
ROUNDING = 2.0**-50
_SHARE_OF_STEP = 1e-3


def same_cost(instance: Instance, first: float, second: float, fixed: float | None = None) -> bool:
    """Whether two costs differ by no more than `cost_tolerance`."""
    if not math.isfinite(first - second):
        return first == second
    return abs(first - second) <= cost_tolerance(instance, max(first, second), fixed)


def cost_tolerance(instance: Instance, cost: float, fixed: float | None = None) -> float:
    """A billionth of the cost that a design can avoid, and always far below any price or choice of plan.

    `fixed` is the share of `cost` that no design avoids: by default, that of the cheapest plans.
    """
    avoidable = cost - (unavoidable_cost(instance) if fixed is None else fixed)
    return max(min(TOLERANCE * avoidable, _SHARE_OF_STEP * smallest_step(instance)), ROUNDING * abs(cost))


def same_value(first: float, second: float) -> bool:
    """Whether two numbers of unknown scale, such as a user's objective, differ by rounding alone."""
    return math.isclose(first, second, rel_tol=ROUNDING)


@per_instance
def smallest_step(instance: Instance) -> float:
    """The least machine price, move cost or premium of a plan that is more than rounding.

    Infinite if none is.
    """
    plans = plan_arrays(instance)
    premium, price = plans.premium, machine_field(instance, "cost")
    steps = np.concatenate(
        [premium[premium > 16 * ROUNDING * plans.plan_cost], price, move_arrays(instance).cost]
    )
    return float(steps[steps > 0].min(initial=np.inf))
