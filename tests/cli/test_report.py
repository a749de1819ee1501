import json

import pytest

from deap_cells import write_report
from tests.report import samples


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_report(samples.paper_result(), "saved.json")
    return tmp_path


def test_a_saved_result_needs_no_instance(cli, folder):
    outcome = cli("report", "saved.json", "--output", "a.html", "--output", "a.png")
    assert (outcome.status, outcome.out) == (0, "")
    assert "13,780" in (folder / "a.html").read_text("utf-8")
    assert (folder / "a.png").read_bytes().startswith(b"\x89PNG")


def test_with_no_output_a_saved_sweep_is_printed(cli):
    write_report(samples.saw_sweep(), "sweep.json")
    assert "One pooled shop" in cli("report", "sweep.json").out


def test_a_users_design_gets_a_valid_bound(cli, folder):
    assert cli("report", "moon-yi-15", "saved.json", "--output", "given.json").status == 0
    document = json.loads((folder / "given.json").read_text())
    assert (document["status"], document["algorithm"], document["total_cost"]) == ("feasible", "given", 13780)
    assert 0 < document["lower_bound"] <= 13140


def test_an_infeasible_design_is_written_marked_and_exits_3(cli, folder):
    outcome = cli("report", "moon-yi-15", "saved.json", "--max-parts", 4, "--output", "a.html")
    assert outcome.status == 3
    assert "This design is infeasible" in outcome.err
    assert "not a solution" in (folder / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["moon-yi-15"], "is not a saved result"),
        (["shop.csv"], "is not a saved result"),
        (["missing.json"], "missing.json: cannot be read"),
        (["saved.json", "--cells", 4], "a saved result holds its shop"),
        (["saved.json", "--output", "b.pdf"], "unknown extension '.pdf'"),
        (["shop.csv", "saved.json", "--output", "./shop.csv"], "is also an input"),
    ],
)
def test_bad_usage_writes_nothing(cli, folder, arguments, message):
    (folder / "shop.csv").write_text("part,machine\n")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    outcome = cli("report", "--output", "a.html", *arguments)
    assert outcome.status == 2
    assert message in outcome.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
