"""Seed the global generators that DEAP's operators draw from, and give the caller's back afterwards."""

import random
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import numpy as np

# The generators are shared, so runs in one process take turns. So do the tasks of the run whose turn it is.
RUN_TURN, TASK_TURN = threading.RLock(), threading.RLock()


@contextmanager
def seeded(seed: int | str, turn: AbstractContextManager[Any] = RUN_TURN) -> Iterator[None]:
    with turn:
        callers, callers_numpy = random.getstate(), np.random.get_bit_generator()  # type: ignore[attr-defined]
        random.seed(seed)
        # Far quicker than saving and restoring numpy's state, which would show on a small shop.
        np.random.set_bit_generator(np.random.SFC64(random.getrandbits(32)))  # type: ignore[attr-defined]
        try:
            yield
        finally:
            random.setstate(callers)
            np.random.set_bit_generator(callers_numpy)  # type: ignore[attr-defined]
