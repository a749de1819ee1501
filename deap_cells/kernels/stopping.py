"""How long operators learn that the run which called them is over."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

ShouldStop = Callable[[], bool]

_RUN_CLOCK: ContextVar[ShouldStop | None] = ContextVar("run_clock", default=None)


def run_clock() -> ShouldStop | None:
    return _RUN_CLOCK.get()


def run_is_over() -> bool:
    """Whether the time of the calling run is up. Outside a run, it never is."""
    clock = _RUN_CLOCK.get()
    return clock is not None and clock()


@contextmanager
def timed_by(clock: ShouldStop | None) -> Iterator[None]:
    """Within the block, and in this thread, `run_is_over` asks `clock`."""
    token = _RUN_CLOCK.set(clock)
    try:
        yield
    finally:
        _RUN_CLOCK.reset(token)


def call_timed(clock: ShouldStop, function: Callable[..., Any], *arguments: Any) -> Any:
    """`timed_by` for a task, which may run in another thread or process."""
    with timed_by(clock):
        return function(*arguments)
