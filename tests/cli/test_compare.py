import json
import signal
import subprocess
import sys

import pytest

from tests.scoop_on_loopback import SCOOP_RUN, run_scoop

# The paper's GA, which notes the process of each run, and can end its process at the fourth.
PLUGIN = """
import os
from pathlib import Path

from deap_cells.solving.algorithms.paper import paper


def noted(instance):
    print("chatter")
    with open("calls", "a") as calls:
        print(os.getpid(), file=calls)
    if "STOP_SIGNAL" in os.environ and len(Path("calls").read_text().split()) == 5:
        os.kill(os.getpid(), int(os.environ["STOP_SIGNAL"]))
    return paper(instance)
"""
STUDY = [
    "compare",
    "moon-yi-15",
    "--algorithms",
    "plugin:noted,random",
    "--seeds",
    "6",
    "--generations",
    "25",
]
SERIAL = [*STUDY, "--workers", "1"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "plugin.py").write_text(PLUGIN)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    sys.modules.pop("plugin", None)


def take_calls(folder):
    calls = (folder / "calls").read_text().split()
    (folder / "calls").unlink()
    return calls


def test_prints_a_ranked_table_with_tests_and_writes_the_plots(cli, tmp_path):
    algorithms = "random,memetic,paper(p_reg=0.2, population=30)"
    arguments = ["--algorithms", algorithms, "--seeds", 5, "--generations", 1, "--workers", 1]
    status, out, _ = cli("compare", "moon-yi-15", "moon-yi-10", *arguments, "--output", tmp_path / "a.svg")
    lines = out.splitlines()
    assert status == 0 and lines[2] == "moon-yi-15: best known cost 13,140"
    assert lines[5].split()[:2] == ["memetic", "1"] and lines[6].endswith("*")
    assert "Friedman" in out and "paper(p_reg=0.2, population=30)" in out and "Few seeds" in out
    assert "moon-yi-10: median and quartiles" in (tmp_path / "a.svg").read_text()


def test_json_is_one_document_whatever_an_algorithm_prints(cli, folder):
    status, out, err = cli(*SERIAL, "--json", "--generations", 1)
    assert status == 0 and "chatter" in err
    assert [run["generations"] for run in json.loads(out)["runs"]] == [1] * 12


def test_a_killed_study_resumes_to_the_same_table(cli, folder, monkeypatch):
    unbroken = cli(*SERIAL).out
    take_calls(folder)
    with monkeypatch.context() as patch:
        patch.setenv("STOP_SIGNAL", str(signal.SIGKILL.value))
        command = [sys.executable, "-m", "deap_cells", *SERIAL, "--checkpoint", "saved"]
        assert subprocess.run(command, capture_output=True).returncode == -signal.SIGKILL
    take_calls(folder)
    assert cli(*SERIAL, "--checkpoint", "saved").out == unbroken
    assert len(take_calls(folder)) == 1 + 3  # One call checks the options.


def test_an_interrupted_study_still_reports_its_runs(cli, folder, monkeypatch):
    monkeypatch.setenv("STOP_SIGNAL", str(signal.SIGTERM.value))
    status, out, _ = cli(*SERIAL, "--output", "part.md")
    assert status == 130 and "interrupted after 6 of 12 runs" in out
    assert "plugin:noted" in (folder / "part.md").read_text()


def test_scoop_gives_the_same_table(cli, folder):
    printed = run_scoop(folder, SCOOP_RUN, *STUDY, "--output", "scoop.md")
    assert len(set(take_calls(folder))) == 2, printed
    cli(*SERIAL, "--output", "serial.md")
    assert (folder / "scoop.md").read_text() == (folder / "serial.md").read_text()


def test_no_design_at_all_gives_exit_3(cli, tmp_path):
    arguments = ["--max-parts", 1, "--seeds", 2, "--generations", 1, "--workers", 1]
    status, out, _ = cli("compare", "moon-yi-7", *arguments, "--output", tmp_path / "a.svg")
    assert status == 3 and "no feasible design is known" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--algorithms", "plugin:noted,genetic"], "valid: memetic, paper, generational"),
        (["--algorithms", "paper(rate=1)"], "valid: population, cxpb"),
        (["--output", "study.doc"], "unknown extension"),
        (["--output", "missing/study.json"], "cannot be written"),
        (["--output", ".", "--checkpoint", "study.json"], "is also an input"),
    ],
)
def test_bad_usage_gives_exit_2_before_any_run(cli, folder, arguments, cause):
    status, out, err = cli("compare", "moon-yi-7", *arguments)
    assert (status, out) == (2, "") and cause in err
    assert not (folder / "calls").exists()
