"""An objective of one's own is what a run ranks, stops and reports by."""

import json
import math

import pytest
from deap import algorithms

from deap_cells import (
    InputError,
    Recipe,
    Result,
    compare,
    make_toolbox,
    read,
    read_result,
    solve,
    write_report,
)
from deap_cells.solving.algorithms.builtin import BUILDERS
from tests.search.own_parts import clashes, dearest, evaluating_by, imbalance, keeping_apart, penalised
from tests.shops import all_designs, tiny_shop

SHOP = read("family-30")
MODULE = "tests.search.own_parts"


@pytest.mark.parametrize("algorithm", BUILDERS)
def test_each_algorithm_finds_the_enumerated_best(algorithm):
    for shop in (tiny_shop(seed, most_parts=3) for seed in range(10)):
        best = min((dearest(design) for design in all_designs(shop) if design.feasible), default=None)
        result = solve(shop, algorithm, objective=dearest, generations=3, seed=1)
        assert result.objective_value == pytest.approx(best)


def test_no_bound_on_cost_is_passed_off():
    heard = []
    result = solve(
        read("moon-yi-7"), objective=lambda it: it.total_cost, generations=3, seed=1, progress=heard.append
    )
    assert (result.status, result.stop_reason, result.total_cost) == ("feasible", "generation limit", 8120)
    assert (result.gap, {result.lower_bound, *(step.lower_bound for step in heard)}) == (None, {-math.inf})


@pytest.mark.parametrize("arguments", [{"objective": penalised}, {"algorithm": keeping_apart}])
def test_a_constraint_of_ones_own_is_kept(arguments):
    assert clashes(solve(SHOP, generations=5, seed=1).design)
    result = solve(SHOP, generations=5, seed=1, **arguments)
    assert (clashes(result.design), result.objective) == (0, "penalised")
    assert result.objective_value == result.history[-1].cost == result.total_cost < 1.06 * 280340


def test_memetic_beats_a_plain_ga_that_asks_the_objective_more_often():
    def best(algorithm, **budget):
        calls = []
        result = solve(
            SHOP, algorithm, objective=lambda it: calls.append(1) or imbalance(it), seed=1, **budget
        )
        return result.objective_value, len(calls)

    value, calls = best("memetic", generations=3)
    assert value < best("mu_plus_lambda", evaluations=calls)[0]


def test_an_evaluate_of_ones_own_decides_unless_it_agrees_with_the_cost():
    own = solve(SHOP, evaluating_by(imbalance), generations=5, seed=1)
    assert (own.objective_value, own.gap) == (imbalance(own.design), None)
    rescaled = solve(SHOP, evaluating_by(lambda design: math.log(design.total_cost)), generations=5, seed=1)
    assert (rescaled.objective, rescaled.history[-1].cost) == ("total_cost", rescaled.total_cost)


def test_an_objective_that_cannot_steer_says_so():
    with pytest.warns(UserWarning, match="objective") as told:
        result = solve(SHOP, evaluating_by(imbalance), objective=penalised, generations=2, seed=1)
    assert "only ranks" in str(told[0].message)
    assert result.objective_value == penalised(result.design)


def test_several_objectives_under_solve_are_told_of():
    def nsga2(instance):
        toolbox = make_toolbox(instance, ("processing_cost", "machine_cost"))
        return Recipe(
            toolbox, algorithms.eaMuPlusLambda, 8, {"mu": 8, "lambda_": 8, "cxpb": 0.5, "mutpb": 0.5}
        )

    with pytest.warns(UserWarning, match="several objectives"):
        assert solve(SHOP, nsga2, generations=1, seed=1).objective == "total_cost"


def test_exact_refuses_another_objective():
    with pytest.raises(InputError, match="no other objective"):
        solve(SHOP, "exact", objective=imbalance)


def test_results_keep_their_objective_and_reports_show_no_bound(tmp_path, cli):
    result = solve(SHOP, objective=imbalance, generations=1, seed=1)
    for name in ("result.json", "result.html", "result.svg", "result.xlsx"):
        write_report(result, tmp_path / name)
    assert read_result(tmp_path / "result.json") == Result.from_frame(SHOP, result.to_frame()) == result
    for text in (
        cli("report", tmp_path / "result.json").out,
        *(it.read_text() for it in tmp_path.glob("*.[hs]*")),
    ):
        assert "imbalance" in text
        assert "lower bound" not in text.lower()


def test_the_command_line(cli):
    document = json.loads(
        cli("solve", "moon-yi-7", "--objective", f"{MODULE}:dearest", "--generations", 2, "--json").out
    )
    assert (document["objective"], document["lower_bound"]) == ("dearest", None)
    assert document["objective_value"] == -document["total_cost"] < -9000
    assert (
        "largest_cell 2"
        in cli("solve", "moon-yi-7", "--cells", "3-4", "--objective", "largest_cell", "--generations", 2).out
    )
    status, out, err = cli("solve", "moon-yi-7", "--objective", f"{MODULE}:faulty")
    assert (status, out) == (2, "")
    assert err.startswith("Error: ZeroDivisionError in own_parts.py, line")


def test_compare_ranks_by_it(tmp_path):
    arguments = {"seeds": 2, "generations": 2, "checkpoint": tmp_path / "study.json"}
    study = compare(SHOP, ["paper", "memetic"], objective=imbalance, **arguments)
    assert study.summary.algorithm.tolist() == ["memetic", "paper"]
    assert study.best_known[SHOP.name] == imbalance(study.best_design(SHOP.name)) == study.runs.cost.min()
    with pytest.raises(InputError, match="another objective: imbalance"):
        compare(SHOP, ["paper", "memetic"], **arguments)


def test_compare_takes_the_toolboxes_objective_or_says_that_it_did_not():
    alone = compare(SHOP, keeping_apart, seeds=1, generations=2)
    assert (alone.objective, clashes(alone.best_design(SHOP.name))) == ("penalised", 0)
    mixed = compare(SHOP, ["paper", evaluating_by(imbalance)], seeds=1, generations=3)
    assert mixed.objective == "total_cost"
    assert any("own fitness prefers another" in note for note in mixed.notes)
