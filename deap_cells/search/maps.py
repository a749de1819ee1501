"""The maps that run a search's tasks: built-in, threads, or a user's, such as SCOOP's."""

import itertools
import math
import os
import socket
import sys
import uuid
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from deap_cells.model.errors import check_count
from deap_cells.search.budget import Clock

Map = Callable[..., Iterable[Any]]

MAX_WORKERS = 1024
_FUNCTIONS_KEPT = 8
_received: OrderedDict[str, Callable[[Any], Any]] = OrderedDict()


class _Parcel(NamedTuple):
    key: str
    function: Callable[[Any], Any] | None
    items: list[Any]


class SendOnce:
    """Wraps a map across processes, so that a function, with the instance inside it, is not sent again.

    Workers keep the function under a key. One that lacks it hands its task back, to be sent in full.
    A task holds `batch` items. `processes` names those that did work.
    """

    def __init__(self, map: Map, batch: int = 1) -> None:
        self._map, self._batch = map, batch
        self._keys: OrderedDict[int, tuple[str, object]] = OrderedDict()
        self.processes: set[tuple[str, int]] = set()

    def __call__(self, function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
        is_new = id(function) not in self._keys
        # Holding the function stops its id from being used again.
        key, _ = _keep(self._keys, id(function), (uuid.uuid4().hex, function))
        listed = list(items)
        batches = [listed[first : first + self._batch] for first in range(0, len(listed), self._batch)]
        replies = self._send(key, function if is_new else None, batches)
        if missed := [index for index, reply in enumerate(replies) if reply is None]:
            again = self._send(key, function, [batches[index] for index in missed])
            for index, reply in zip(missed, again, strict=True):
                replies[index] = reply
        self.processes.update(process for process, _ in replies)
        return list(itertools.chain.from_iterable(results for _, results in replies))

    def _send(self, key: str, function: Callable[[Any], Any] | None, batches: list[list[Any]]) -> list[Any]:
        return list(self._map(_open_parcel, [_Parcel(key, function, batch) for batch in batches]))


def _keep(recent: OrderedDict[Any, Any], key: Any, value: Any) -> Any:
    """`setdefault` on a cache of the last few keys."""
    value = recent[key] = recent.pop(key, value)
    if len(recent) > _FUNCTIONS_KEPT:
        recent.popitem(last=False)
    return value


def _open_parcel(parcel: _Parcel) -> tuple[tuple[str, int], list[Any]] | None:
    function = parcel.function or _received.get(parcel.key)
    if function is None:
        return None
    _keep(_received, parcel.key, function)
    return (socket.gethostname(), os.getpid()), [function(item) for item in parcel.items]


def available_cores() -> int:
    """The cores that this process may use, by its affinity and by its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


def running_scoop_map() -> Map | None:
    """SCOOP's map under `python -m scoop`. Importing it otherwise would look up the host's name."""
    if not getattr(sys.modules.get("scoop"), "IS_RUNNING", False):
        return None
    from scoop import futures

    return futures.map


def checked_workers(workers: int | None) -> int:
    if workers is None:
        return available_cores()
    check_count("workers", workers, least=1, most=MAX_WORKERS)
    return workers


@contextmanager
def task_map(own_map: Map | None, workers: int, clock: Clock, batch: int = 1) -> Iterator[Map]:
    """The user's map if there is one, or else threads, which are told to give up when the block ends."""
    if own_map:
        yield SendOnce(own_map, batch)
    elif workers == 1:
        yield map
    else:
        threads = ThreadPoolExecutor(workers)
        try:
            yield threads.map
        finally:
            clock.cancelled = True
            threads.shutdown(cancel_futures=True)
