"""A child's program: it makes the calls that come on standard input, and answers on standard output.

It leaves signals from the terminal to its parent, and ends when that pipe closes, as it does if the parent
is killed. Neither needs anything that Windows lacks.
"""

import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any


def _take_over(stream: IO[str], mode: str) -> IO[bytes]:
    """Keep a pipe from all else that would read or print."""
    pipe = os.fdopen(os.dup(stream.fileno()), mode)
    os.dup2(os.open(os.devnull, os.O_RDWR), stream.fileno())
    return pipe


def main() -> None:
    for name in {"SIGINT", "SIGHUP", "SIGBREAK"} & vars(signal).keys():
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    requests, replies = _take_over(sys.stdin, "rb"), _take_over(sys.stdout, "wb")
    sys.stdout, calls = sys.stderr, SimpleQueue[bytes]()

    def listen() -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            while True:
                calls.put(pickle.load(requests))
        os._exit(0)

    def say(kind: str, content: Any = None) -> None:
        with suppress(OSError):
            replies.write(pickle.dumps((kind, content)))
            replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, arguments = pickle.loads(calls.get())
            answer = "returned", function(say, *arguments)
        except Exception as error:
            answer = "raised", error
        print(end="", flush=True)
        say(*answer)


if __name__ == "__main__":
    main()
