"""The true front of processing cost against machine cost, by the epsilon-constraint method."""

from typing import NamedTuple

from deap_cells.bounds.diagnosis import diagnose
from deap_cells.exact.programme import check_solvable
from deap_cells.exact.worker import Job, deadline_after, supervise
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.precision import same_cost


class ExactFront(NamedTuple):
    """One feasible design for each point, by rising processing cost. None dominates another.

    Unless it was `cut_short`, for that reason, these are the whole front. An infeasible shop has none.
    """

    designs: tuple[Design, ...]
    cut_short: str | None


def exact_front(instance: Instance, *, time_limit: float | None = None) -> ExactFront:
    """Trace the front from its least processing cost, until it ends, time is up, or Ctrl-C."""
    deadline = deadline_after(time_limit)
    check_solvable(instance)
    if diagnose(instance):
        return ExactFront((), None)
    found: list[Design] = []

    def receive(_kind: str, genes: tuple[int, ...]) -> None:
        design = Design(instance, genes)
        if not any(_covers(other, design) for other in found):
            kept = [other for other in found if not _covers(design, other)]
            found[:] = sorted([*kept, design], key=lambda one: one.processing_cost)

    try:
        stop_reason = supervise(Job("deap_cells.exact.jobs:trace_front", instance, {}), deadline, receive)
    except KeyboardInterrupt:
        stop_reason = "interrupted"
    return ExactFront(tuple(found), stop_reason)


def _covers(design: Design, other: Design) -> bool:
    """Whether `design` is no dearer than `other` on either count."""
    pairs = (
        (design.processing_cost, other.processing_cost, None),
        (design.machine_cost, other.machine_cost, 0.0),
    )
    return all(own < rival or same_cost(design.instance, own, rival, fixed) for own, rival, fixed in pairs)
