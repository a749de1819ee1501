"""SCOOP across two hosts, which are network namespaces joined only to each other. Opt-in."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from deap_cells import read, read_result, solve
from tests.processes import wait_for_generation
from tests.scoop_on_loopback import ROOT, SCOOP_RUN

pytestmark = pytest.mark.skipif(
    not os.environ.get("DEAP_CELLS_NAMESPACES"), reason="set DEAP_CELLS_NAMESPACES=1, as root on Linux"
)

ADDRESSES = ("10.213.0.1", "10.213.0.2")
GENERATIONS = 12

# Stands in for ssh: skips to the host, and runs the rest in that host's namespace.
FAKE_SSH = """#!/bin/sh
while word=$1 && shift; do
  case $word in
    {0}) exec ip netns exec {2} sh -c "$*" ;;
    {1}) exec ip netns exec {3} sh -c "$*" ;;
  esac
done
"""


def ip(*arguments):
    return subprocess.run(["ip", *arguments], check=True, capture_output=True, text=True).stdout


def processes_in(namespace):
    return [int(pid) for pid in ip("netns", "pids", namespace).split()]


@pytest.fixture
def hosts():
    names = [f"deap-cells-{os.getpid()}-{side}" for side in "ab"]
    with contextlib.ExitStack() as stack:
        for name in names:
            ip("netns", "add", name)
            stack.callback(remove_namespace, name)
        ip(
            "link",
            "add",
            "wire",
            "netns",
            names[0],
            "type",
            "veth",
            "peer",
            "name",
            "wire",
            "netns",
            names[1],
        )
        for name, address in zip(names, ADDRESSES, strict=True):
            ip("-n", name, "address", "add", f"{address}/30", "dev", "wire")
            for device in ("lo", "wire"):
                ip("-n", name, "link", "set", device, "up")
        yield names


def remove_namespace(name):
    for pid in processes_in(name):
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    ip("netns", "delete", name)


def busy_worker(namespace):
    """A worker that has just been running for a while, and so is inside a task."""

    def is_running(pid):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "R"

    workers = [
        pid
        for pid in processes_in(namespace)
        if b"scoop.bootstrap" in Path(f"/proc/{pid}/cmdline").read_bytes()
    ]
    streaks = dict.fromkeys(workers, 0)
    for _ in range(5000):
        for pid in workers:
            streaks[pid] = streaks[pid] + 1 if is_running(pid) else 0
            if streaks[pid] == 5:
                return pid
        time.sleep(0.005)
    raise AssertionError("no worker on the second host got busy")


def test_the_design_survives_the_death_of_a_busy_worker(hosts, tmp_path):
    ssh = tmp_path / "ssh"
    ssh.write_text(FAKE_SSH.format(*ADDRESSES, *hosts))
    ssh.chmod(0o755)
    (tmp_path / "hosts").write_text(f"{ADDRESSES[0]} 1\n{ADDRESSES[1]} 2\n")
    launcher = [sys.executable, "-m", "scoop", "--hostfile", "hosts", "--external-hostname", ADDRESSES[0]]
    run = ["solve", "family-500", "--generations", GENERATIONS, "--seed", 1]
    files = ["--checkpoint", "run.json", "--output", "result.json"]
    with subprocess.Popen(
        ["ip", "netns", "exec", hosts[0], *launcher, *map(str, [SCOOP_RUN, *run, *files])],
        cwd=tmp_path,
        env=os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT)},
    ) as process:
        try:
            wait_for_generation(tmp_path / "run.json", 4, process)
            os.kill(busy_worker(hosts[1]), signal.SIGKILL)
            assert json.loads((tmp_path / "run.json").read_text())["state"]["generation"] < GENERATIONS
            process.wait(timeout=240)
        finally:
            process.kill()
    result = read_result(tmp_path / "result.json")
    assert result.counters["processes"] == 3
    assert result.design.genes == solve(read("family-500"), generations=GENERATIONS, seed=1).design.genes
