"""A pricing problem, and the cells that are found for it."""

from typing import Any, NamedTuple

from deap_cells.kernels.compiling import inlined
from deap_cells.kernels.numba_internals import larger, rounded_up
from deap_cells.kernels.packing import Indices, Int32s
from deap_cells.model.arrays import Floats
from deap_cells.model.rounding import TOLERANCE

# In place of a plan, for a part that is not in the cell.
ABSENT_PART = -1
# More than the model allows, so that no order of adding loads up can lose a cell that it would accept.
ALLOWANCE = 2 * TOLERANCE


class Pricing(NamedTuple):
    """A cell holds `least_parts` to `most_parts` parts, each by one of `plans`. It holds up to `most_copies`
    of each type, `most_in_all` together, and never both types in a row of `rivals`.

    Its value is its plans' `plan_value`, plus `price` for each copy, plus the `visit_cost` of each visit to a
    type that it does not hold. A row of `rules` holds two parts, and 1 if a cell must have both or neither,
    or 0 if it may not have both. A cell is a row of each part's plan, and then of each type's copies.
    """

    plans: Indices
    plan_part: Indices
    first_visit: Indices
    visit_machine: Indices
    visit_share: Floats
    visit_cost: Floats
    least_parts: int
    most_parts: int
    most_copies: Floats
    most_in_all: float
    rivals: Int32s
    plan_value: Floats
    price: Floats
    rules: Int32s


@inlined
def plan_visits(problem: Pricing, plan: int) -> range:
    return range(problem.first_visit[plan], problem.first_visit[plan + 1])


@inlined
def copies_needed(load: float) -> float:
    """Of a machine that is in use."""
    return larger(rounded_up(load - ALLOWANCE), 1.0)


@inlined
def copy_row(source: Any, target: Any) -> None:
    for index in range(len(source)):
        target[index] = source[index]
