"""What any search records of itself, whatever its problem."""

from collections.abc import Mapping
from typing import Any, NamedTuple

# The `algorithm` of a user's own design or grouping.
GIVEN = "given"
# The counter of every call of a user's objective, those within a local search too.
OBJECTIVE_CALLS = "objective_calls"


class Improvement(NamedTuple):
    """The moment that a search found a better answer. `cost` is the value of its objective."""

    seconds: float
    generation: int
    evaluations: int
    cost: float


class Run(NamedTuple):
    """How a search went. With the `seed` and the problem, the `settings` repeat it."""

    algorithm: str
    seed: int
    settings: dict[str, Any]
    stop_reason: str
    seconds: float
    generations: int
    evaluations: int
    counters: Mapping[str, int]
