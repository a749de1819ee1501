"""Run `python -m scoop` so that it listens on loopback only."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
SCOOP_RUN = ROOT / "scripts" / "scoop_run.py"

# SCOOP binds before it runs the script, so only start-up code can change the address.
_SITECUSTOMIZE = """
import zmq

_bind = zmq.Socket.bind


def _bind_to_loopback(socket, address):
    address = address.replace("tcp://*", "tcp://127.0.0.1").replace("tcp://0.0.0.0", "tcp://127.0.0.1")
    if address.startswith("tcp://") and not address.startswith("tcp://127.0.0.1"):
        raise RuntimeError(f"refusing to listen on {address}")
    return _bind(socket, address)


zmq.Socket.bind = _bind_to_loopback
"""


def run_scoop(folder, script, *arguments, workers=2, timeout=120):
    """Run in `folder`, and return what was printed. No process outlives the call."""
    site = Path(folder) / "loopback"
    site.mkdir(exist_ok=True)
    (site / "sitecustomize.py").write_text(_SITECUSTOMIZE)
    launcher = [sys.executable, "-m", "scoop", "--host", "127.0.0.1", "-n", str(workers)]
    process = subprocess.Popen(
        [*launcher, str(script), *map(str, arguments)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(site), str(ROOT)])},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )
    try:
        return process.communicate(timeout=timeout)[0]
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
