"""The one way to start a process: a fresh interpreter, which does what `child_program.py` describes.

Unlike those of multiprocessing it does not run the user's script again, and it takes a notebook's functions.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any

# Some systems deliver Ctrl-C only between waits.
LONGEST_WAIT = 0.1


class Child:
    """`hear(kind, content)` is called in a thread of its own, with what the child says.

    The answer to each call is "returned" or "raised". The last message is "died", with the status.
    """

    def __init__(self, hear: Callable[[str, Any], None], stderr: IO[bytes] | None = None) -> None:
        paths = os.pathsep.join(map(str, sys.path))
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("child_program.py")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._calls: SimpleQueue[bytes | None] = SimpleQueue()
        for work, arguments in ((self._send, ()), (self._listen, (hear,))):
            threading.Thread(target=work, args=arguments, daemon=True).start()

    def call(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Start `function(say, *arguments)`. What it passes to `say(kind, content)` is heard at once."""
        import cloudpickle

        self._calls.put(cloudpickle.dumps((function, arguments)))

    def terminate(self) -> None:
        """Send SIGTERM, which the function may catch. On Windows it ends the child at once."""
        self._process.terminate()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._calls.put(None)

    def _send(self) -> None:
        """A large call fills the pipe, and the caller must not wait for a child that is still starting."""
        with suppress(OSError), self._process.stdin as pipe:
            for call in iter(self._calls.get, None):
                pickle.dump(call, pipe)
                pipe.flush()

    def _listen(self, hear: Callable[[str, Any], None]) -> None:
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError), self._process.stdout as pipe:
                while True:
                    hear(*pickle.load(pipe))
        except Exception:  # An exception may not unpickle, and the caller must not wait for ever.
            self._process.kill()
        hear("died", self._process.wait())
