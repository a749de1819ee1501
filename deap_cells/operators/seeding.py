"""Seed the global generators that DEAP's operators draw from, and give the caller's back afterwards."""

import os
import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

# The generators are shared, so runs in one process take turns. So do the tasks of the run whose turn it is.
_turns = {"run": threading.RLock(), "task": threading.RLock()}
# numpy's generator and its state before each block that is open, the outermost first.
_callers: list[tuple[Any, Any]] = []


@contextmanager
def seeded(seed: int | str, turn: str = "run") -> Iterator[None]:
    with _turns[turn]:
        callers, depth = random.getstate(), len(_callers)
        _callers.append((np.random.get_bit_generator(), np.random.get_state(legacy=False)))  # type: ignore[attr-defined]
        try:
            random.seed(seed)
            # Far quicker than seeding numpy's usual generator, which would show on a small shop.
            np.random.set_bit_generator(np.random.SFC64(random.getrandbits(32)))  # type: ignore[attr-defined]
            yield
        finally:
            random.setstate(callers)
            _give_numpy_back(depth)


def _give_numpy_back(depth: int) -> None:
    for generator, state in _callers[depth : depth + 1]:
        np.random.set_bit_generator(generator)  # type: ignore[attr-defined]
        if state["has_gauss"]:  # Normals are drawn in pairs, and the change of generator drops the second.
            np.random.set_state(state)
    del _callers[depth:]


def _leave_the_run() -> None:
    """A pool may fork its workers during a run. Python seeds their `random` afresh by itself."""
    _turns.update(run=threading.RLock(), task=threading.RLock())
    _give_numpy_back(0)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_the_run)
