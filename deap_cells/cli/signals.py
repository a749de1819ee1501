"""SIGTERM and SIGHUP end a command as Ctrl-C does, so that it still writes the best so far."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from deap_cells.storage.standard_output import discard


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    terminals = [stream for stream in (sys.stdout, sys.stderr) if stream and stream.isatty()]

    def hang_up(number: int, frame: Any) -> None:
        # The shell and the system may each send one, and a terminal that is gone fails every write.
        signal.signal(number, signal.SIG_IGN)
        for stream in terminals:
            if not stream.isatty():
                discard(stream)
        raise KeyboardInterrupt

    handlers: dict[int, Any] = {signal.SIGTERM: signal.default_int_handler}
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # As under nohup.
        handlers[signal.SIGHUP] = hang_up
    previous = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
