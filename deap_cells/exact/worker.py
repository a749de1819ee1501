"""Run a job where a time limit or Ctrl-C can end it at once.

HiGHS answers no callback for many seconds in the presolve, root LP and heuristics of a large programme,
so that runs in a child process. A small one runs in a thread, which spares the child's start.
"""

import math
import pkgutil
import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from deap_cells.exact.choice import is_small_programme
from deap_cells.model.instance import Instance
from deap_cells.storage.child import LONGEST_WAIT, Child

TIME_LIMIT = "time limit"


class SolverError(RuntimeError):
    """The solver gave up or died. What it had found still stands."""


@dataclass(frozen=True)
class Link:
    """A job's line to its caller."""

    post: Callable[[tuple[str, Any]], None]
    cancelled: threading.Event = field(default_factory=threading.Event)

    def send(self, kind: str, content: Any = None) -> None:
        self.post((kind, content))


class Job(NamedTuple):
    """A call of `function(link, instance, **options)`. Its name, `module:function`, keeps it unloaded.

    A job that `is_prompt` notices at once that it is cancelled, whatever its size.
    """

    function: str
    instance: Instance
    options: dict[str, Any]
    is_prompt: bool = False


def deadline_after(time_limit: float | None, started: float | None = None) -> float:
    return math.inf if time_limit is None else (started or time.monotonic()) + time_limit


def supervise(job: Job, deadline: float, receive: Callable[[str, Any], None]) -> str | None:
    """Pass a job's messages to `receive`. Returns None if it finished, or else why it stopped.

    However this call ends, the job has ended too.
    """
    inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    host = _thread if job.is_prompt or is_small_programme(job.instance) else _child
    with host(job, Link(inbox.put)):
        while (left := deadline - time.monotonic()) > 0:
            try:
                kind, content = inbox.get(timeout=min(left, LONGEST_WAIT))
            except queue.Empty:
                continue
            if kind == "end":
                return content
            if kind == "died":
                return f"the solver's process ended with status {content}"
            if kind == "raised":
                raise content
            receive(kind, content)
    return TIME_LIMIT


def _work(job: Job, link: Link) -> None:
    try:
        pkgutil.resolve_name(job.function)(link, job.instance, **job.options)
    except SolverError as error:
        link.send("end", str(error))
    except MemoryError:
        link.send("end", "out of memory")
    except Exception as error:
        link.send("raised", error)
    else:
        link.send("end")


@contextmanager
def _thread(job: Job, link: Link) -> Iterator[None]:
    thread = threading.Thread(target=_work, args=(job, link))
    try:
        thread.start()
        yield
    finally:
        link.cancelled.set()
        if thread.is_alive():
            thread.join()


@contextmanager
def _child(job: Job, link: Link) -> Iterator[None]:
    with closing(Child(link.send)) as child:
        child.call(_work_in_child, job)
        yield


def _work_in_child(say: Callable[[str, Any], None], job: Job) -> None:
    _work(job, Link(lambda message: say(*message)))
