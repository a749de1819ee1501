import dataclasses
import re

import pytest

from deap_cells import Design, Interrupted, generate, read, solve
from deap_cells.search.request import Request
from deap_cells.solving import proving

SHOP = read("family-12")


@pytest.fixture(autouse=True)
def ample_time(monkeypatch):
    monkeypatch.setattr(proving, "QUICK_PROOF_SECONDS", 300)


def test_the_readmes_spreadsheet_is_proved_optimal_with_no_option(cli):
    example = "instances/examples"
    outcome = cli("solve", f"{example}/routing.csv", "--machines", f"{example}/machines.csv", "--cells", 3)
    assert outcome.out.split()[-2:] == ["Status", "optimal"]


@pytest.mark.parametrize(("alternatives", "patience"), [(0, 20), (1, 100)])
def test_a_small_programme_is_searched_briefly_unless_alternatives_are_wanted(alternatives, patience):
    result = solve(generate(8, cells=2, machines=10, seed=2), seed=1, alternatives=alternatives)
    assert (result.status, result.stop_reason) == ("optimal", f"no improvement in {patience} generations")


@pytest.mark.parametrize("run", [{"generations": 3}, {"time_limit": 0.2}, {"algorithm": "paper"}])
def test_no_proof_follows_a_budget_or_another_algorithm(run):
    assert solve(SHOP, seed=1, **run).status == "feasible"


def quick_proof(progress=None):
    found = solve(SHOP, generations=0, seed=1)
    found = dataclasses.replace(found, alternatives=(Design(SHOP, found.design.genes),))
    return proving.with_quick_proof(found, Request("memetic", workers=1, progress=progress))


def test_a_cheaper_design_from_the_proof_replaces_the_searchs():
    result = quick_proof()
    assert (result.status, result.total_cost, result.algorithm, result.alternatives) == (
        "optimal",
        131_870,
        "memetic",
        (),
    )
    assert result.history[0].cost > result.history[-1].cost == 131_870


def test_ctrl_c_in_the_proof_keeps_the_design():
    def interrupt(progress):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        quick_proof(interrupt)
    assert (stop.value.result.stop_reason, stop.value.result.algorithm) == ("interrupted", "memetic")
    assert stop.value.result.design.feasible


@pytest.mark.parametrize(
    ("shop", "limits"),
    [
        ("family-120", ["60"]),
        ("mixed-250", ["300"]),
        ("tight-250", []),
        ("family-500", []),
        ("owned-120", []),
    ],
)
def test_the_command_that_tightens_the_bound_is_named_where_it_would(cli, shop, limits):
    printed = " ".join(cli("solve", shop, "--generations", 1, "--seed", 1).out.split())
    assert re.findall(r"--algorithm exact --time-limit (\d+)", printed) == limits
