"""Run a job where a time limit or Ctrl-C can end it at once.

HiGHS answers no callback for many seconds in the presolve, root LP and heuristics of a large programme,
so that runs in a child process. A small one runs in a thread, which spares the child's start.
"""

import math
import os
import pickle
import pkgutil
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from deap_cells.exact.choice import is_small_programme
from deap_cells.model.instance import Instance

TIME_LIMIT = "time limit"
# Some systems deliver Ctrl-C only between waits.
_LONGEST_WAIT = 0.1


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
                kind, content = inbox.get(timeout=min(left, _LONGEST_WAIT))
            except queue.Empty:
                continue
            if kind == "end":
                return content
            if kind == "error":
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
        link.send("error", error)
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
    """A fresh interpreter, and not multiprocessing, which would run the user's script again."""
    request = pickle.dumps(job)
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # The terminal's Ctrl-C is for the parent alone.
    )
    relay = threading.Thread(target=_relay, args=(child, request, link), daemon=True)
    try:
        relay.start()
        yield
    finally:
        child.kill()
        child.wait()
        if relay.is_alive():
            relay.join()


def _relay(child: Any, request: bytes, link: Link) -> None:
    with suppress(OSError, EOFError, pickle.UnpicklingError), child.stdout, child.stdin:
        child.stdin.write(request)
        child.stdin.flush()
        while True:
            link.post(pickle.load(child.stdout))
    link.send("end", f"the solver's process ended with status {child.wait()}")


def _serve() -> None:
    """Do the job on standard input. That pipe closes when the parent dies, and then so does the child."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def post(message: tuple[str, Any]) -> None:
        with suppress(OSError):
            replies.write(pickle.dumps(message))
            replies.flush()

    with suppress(EOFError, pickle.UnpicklingError):
        job = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_work, args=(job, Link(post))).start()
        sys.stdin.buffer.read()
    os._exit(0)


if __name__ == "__main__":
    from deap_cells.exact import worker  # The classes that the job's module knows are not those of __main__.

    worker._serve()
