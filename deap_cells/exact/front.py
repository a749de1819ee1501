"""The true front of processing cost against machine cost, by the epsilon-constraint method."""

from typing import NamedTuple

from deap_cells.bounds.diagnosis import diagnose
from deap_cells.exact.programme import check_size
from deap_cells.exact.worker import Job, deadline_after, supervise
from deap_cells.model.design import Design, same_cost
from deap_cells.model.instance import Instance


class ExactFront(NamedTuple):
    """One feasible design for each point, by rising processing cost. None dominates another.

    `complete` means that these are proved to be the whole front, which is empty if the shop is infeasible.
    """

    designs: tuple[Design, ...]
    complete: bool


class FrontInterrupted(KeyboardInterrupt):
    """Ctrl-C ended `exact_front`. `front` holds the designs so far."""

    def __init__(self, front: ExactFront) -> None:
        super().__init__(front)
        self.front = front


def exact_front(instance: Instance, *, time_limit: float | None = None) -> ExactFront:
    """Trace the front from its least processing cost, until it ends or `time_limit` seconds have passed."""
    deadline = deadline_after(time_limit)
    check_size(instance)
    if diagnose(instance):
        return ExactFront((), complete=True)
    found: list[Design] = []

    def receive(_kind: str, genes: tuple[int, ...]) -> None:
        design = Design(instance, genes)
        if not any(_covers(other, design) for other in found):
            kept = [other for other in found if not _covers(design, other)]
            found[:] = sorted([*kept, design], key=lambda one: one.processing_cost)

    try:
        stop_reason = supervise(Job("deap_cells.exact.jobs:trace_front", instance, {}), deadline, receive)
    except KeyboardInterrupt:
        raise FrontInterrupted(ExactFront(tuple(found), complete=False)) from None
    return ExactFront(tuple(found), complete=stop_reason is None)


def _covers(design: Design, other: Design) -> bool:
    """Whether `design` is no dearer than `other` on either count."""
    pairs = (design.processing_cost, other.processing_cost), (design.machine_cost, other.machine_cost)
    return all(own < rival or same_cost(own, rival) for own, rival in pairs)
