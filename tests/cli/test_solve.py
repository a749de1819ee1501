import json
import signal
import subprocess
import sys

import pytest

from deap_cells import read_result
from tests.processes import running, wait_for_generation


def test_prints_a_design(cli):
    status, out, _ = cli("solve", "moon-yi-15")
    assert status == 0
    assert "13,140" in out
    assert "2(1), 3(2), 4(3), 12(2), 15(2)" in out


def test_json_is_alone_on_standard_output_and_can_be_evaluated(cli, tmp_path):
    path = tmp_path / "result.json"
    options = ["--algorithm", "paper", "--option", "population=30", "--generations", 3, "--seed", 4]
    document = json.loads(cli("solve", "tight-60", *options, "--json", "--output", path).out)
    assert document == json.loads(path.read_text())
    assert (document["status"], document["seed"], document["generations"]) == ("feasible", 4, 3)
    assert document["settings"]["options"]["population"] == 30
    assert document["counters"]["fallbacks"] >= 30
    assert json.loads(cli("evaluate", "tight-60", path, "--json").out)["total_cost"] == document["total_cost"]


def test_start_from_a_saved_design(cli, tmp_path):
    path = tmp_path / "result.json"
    cli("solve", "family-60", "--generations", 3, "--seed", 1, "--output", path)
    restarted = json.loads(cli("solve", "family-60", "--generations", 0, "--start", path, "--json").out)
    assert restarted["total_cost"] == read_result(path).total_cost


def test_a_range_of_cells(cli):
    document = json.loads(cli("solve", "moon-yi-10", "--cells", "3-4", "--seed", 1, "--json").out)
    assert [result["limits"]["cells"] for result in document["sweep"]["results"]] == [3, 4]
    assert document["total_cost"] == 10720


def test_export_writes_the_programme_and_does_not_solve(cli, tmp_path):
    assert cli("solve", "moon-yi-7", "--export", tmp_path / "shop.lp")[:2] == (0, "")
    assert "min" in (tmp_path / "shop.lp").read_text().lower()


@pytest.mark.parametrize("algorithm", ["memetic", "paper", "exact"])
def test_an_infeasible_shop_exits_3(cli, algorithm):
    status, out, _ = cli("solve", "moon-yi-7", "--max-parts", 2, "--algorithm", algorithm, "--json")
    document = json.loads(out)
    assert (status, document["status"], document["assignments"]) == (3, "infeasible", [])
    assert document["causes"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--output", "no/such/folder/result.json"], "cannot be written"),
        (["--output", "result.doc"], "unknown extension"),
        (["--algorithm", "tabu"], "valid: memetic"),
        (["--algorithm", "no_such_module:tabu"], "cannot load"),
        (["--option", "children"], "name=value"),
        (["--cells", "2-3", "--checkpoint", "run.json"], "not a range"),
        (["--output", "run.json", "--checkpoint", "run.json"], "also the checkpoint"),
    ],
)
def test_bad_usage_is_refused_before_the_search(cli, monkeypatch, tmp_path, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("deap_cells.solving.solve.solve", lambda *_, **__: pytest.fail("it searched"))
    status, out, err = cli("solve", "moon-yi-7", *arguments)
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_the_run_and_writes_the_best_so_far(tmp_path, stop):
    checkpoint, output = tmp_path / "run.json", tmp_path / "result.json"
    arguments = ["--time-limit", 1000, "--checkpoint", checkpoint, "--output", output]
    with running("solve", "family-500", *arguments) as process:
        wait_for_generation(checkpoint, 1, process)
        process.send_signal(stop)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (130, "")
    assert read_result(output).design.feasible


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "numba", "pandas", "matplotlib"}),
        (["solve", "--help"], {"numba", "pandas", "matplotlib"}),
        (["solve", "moon-yi-7"], {"pandas", "matplotlib"}),
    ],
)
def test_heavy_libraries_load_only_when_needed(arguments, unwanted):
    script = f"import sys; from deap_cells.cli.app import run; run({arguments}); print(*sys.modules)"
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    loaded = set(printed.splitlines()[-1].split())
    assert "typer" in loaded
    assert not loaded & unwanted
