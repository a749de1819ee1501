"""Start `deap-cells` as a process of its own, and watch its checkpoint."""

import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress


def hear_signals():
    """A background job ignores these, and so would its children."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def running(*arguments):
    command = [sys.executable, "-m", "deap_cells", *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=hear_signals
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for_generation(checkpoint, generation, process):
    """Returns the generation that the checkpoint holds, once it is at least `generation`."""
    give_up = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < give_up:
        with suppress(FileNotFoundError):
            saved = json.loads(checkpoint.read_text())["body"]["state"]["generation"]
            if saved >= generation:
                return saved
        time.sleep(0.02)
    raise AssertionError(f"the run never saved generation {generation}")
