"""No lost work and no traceback, whatever becomes of the files and the terminal."""

import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

from deap_cells import read_result
from tests.processes import hear_signals, wait_for_generation

COMMAND = [sys.executable, "-m", "deap_cells"]


def test_a_start_is_replaced_only_by_a_design(cli, tmp_path):
    start = tmp_path / "today.csv"
    start.write_text(layout := "part,cell,notes\n" + "".join(f"{n},1,keep\n" for n in range(1, 8)))
    arguments = ["solve", "moon-yi-7", "--start", start, "--output", start, "--output", tmp_path / "why.csv"]
    status, _, err = cli(*arguments, "--max-parts", 2)
    assert (status, start.read_text(), (tmp_path / "why.csv").exists()) == (3, layout, True)
    assert "left as it is" in err
    assert cli(*arguments).status == 0
    assert "8,120" in cli("evaluate", "moon-yi-7", start).out


def test_warnings_are_plain_lines(cli, tmp_path):
    (tmp_path / "today.csv").write_text("part,cell\n" + "".join(f"{n},1\n" for n in range(1, 8)))
    options = ["--start", tmp_path / "today.csv", "--algorithm", "paper", "--generations", 1, "--workers", 2]
    assert [line.split(":")[0] for line in cli("solve", "moon-yi-7", *options).err.splitlines()] == [
        "Assumed",
        "Warning",
    ]


def test_convert_says_when_it_replaces_a_file(cli, tmp_path):
    said = [cli("convert", "moon-yi-7", tmp_path / "shop.csv").err.split()[0] for _ in range(2)]
    assert said == ["Wrote", "Replaced"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a full device")
@pytest.mark.parametrize(
    "arguments", ["--help", "generate", "check moon-yi-7", "solve moon-yi-7 --output kept.json"]
)
def test_a_full_standard_output_is_a_short_error(tmp_path, arguments):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [*COMMAND, *arguments.split()], cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "No space left" in done.stderr
    assert (tmp_path / "kept.json").exists() == ("kept" in arguments)


def test_a_closed_terminal_loses_no_design(tmp_path):
    def take_terminal():
        hear_signals()
        os.login_tty(line)

    window, line = pty.openpty()
    arguments = ["solve", "family-500", "--checkpoint", "run.json", "--output", "result.json"]
    with subprocess.Popen(
        [*COMMAND, *arguments], cwd=tmp_path, preexec_fn=take_terminal, pass_fds=[line]
    ) as process:
        try:
            wait_for_generation(tmp_path / "run.json", 1, process)
            os.close(window)
            assert process.wait(timeout=60) == 130
        finally:
            process.kill()
            os.close(line)
    assert read_result(tmp_path / "result.json").design.feasible
