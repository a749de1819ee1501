"""The child process, as a user's script with no main guard meets it."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from deap_cells import read
from deap_cells.exact import worker
from deap_cells.exact.solver import solve_exact
from tests.processes import hear_signals

SCRIPT = """
from deap_cells import read
from deap_cells.exact.solver import solve_exact
from deap_cells.model.result import Interrupted

try:
    result = solve_exact(read("family-60"), on_improvement=lambda cost: print(cost, flush=True))
except Interrupted as stop:
    result = stop.result
print(result.status, result.stop_reason)
"""

needs_proc = pytest.mark.skipif(
    not Path(f"/proc/self/task/{os.getpid()}/children").exists(), reason="finds the child through /proc"
)


@pytest.fixture
def script(tmp_path):
    """A running script that has found its first design."""
    (tmp_path / "user.py").write_text(SCRIPT)
    with subprocess.Popen(
        [sys.executable, tmp_path / "user.py"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=hear_signals,
    ) as process:
        try:
            assert float(process.stdout.readline()) > 0
            yield process
        finally:
            process.kill()


def child_of(process):
    return int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text())


def test_a_child_gives_what_a_thread_gives(monkeypatch):
    in_thread = solve_exact(read("moon-yi-7"), alternatives=5)
    monkeypatch.setattr(worker, "is_small_programme", lambda instance: False)
    in_child = solve_exact(read("moon-yi-7"), alternatives=5)
    assert (in_child.stop_reason, in_child.designs) == ("proved optimal", in_thread.designs)


@needs_proc
def test_ctrl_c_returns_the_best_design_and_ends_the_child(script):
    child = child_of(script)
    script.send_signal(signal.SIGINT)
    out, err = script.communicate(timeout=60)
    assert (script.returncode, out.splitlines()[-1], err) == (0, "feasible interrupted", "")
    assert not Path(f"/proc/{child}").exists()


@needs_proc
def test_a_killed_parent_leaves_no_orphan(script):
    script.kill()
    # The child shares the script's standard error, so that pipe closes only when both have ended.
    assert script.communicate(timeout=60)[1] == ""


@needs_proc
def test_a_killed_child_loses_no_design(script):
    os.kill(child_of(script), signal.SIGKILL)
    out, _ = script.communicate(timeout=60)
    assert out.splitlines()[-1] == "feasible the solver's process ended with status -9"
