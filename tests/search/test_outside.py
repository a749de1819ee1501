"""Algorithms that keep their own loop, and the true count of an objective's calls."""

import multiprocessing
import random
from pathlib import Path

import numpy as np
import pytest

from deap_cells import Design, InputError, compare, group, pareto, read, read_result, solve, write_report

SHOP = read("moon-yi-15")


def guessing(seen):
    def guess(evaluate, bounds, budget, most=10**9):
        for _ in range(most):
            genes = np.array([random.randint(*pair) for pair in bounds], float)
            try:
                seen.append((evaluate(genes), genes, budget))
            except Exception:  # A rival's own handler must not keep the run from ending.
                pytest.fail("the end of a budget is no Exception")

    return guess


@pytest.mark.parametrize(
    ("keywords", "evaluations", "reason"),
    [
        ({"evaluations": 250}, 250, "evaluation limit"),
        ({"generations": 3}, 300, "generation limit"),
        ({"generations": 0}, 0, "generation limit"),
        ({"target": 10**6}, 100, "reached the target"),
        ({"options": {"most": 130}}, 130, "the algorithm returned"),
    ],
)
def test_a_plain_function_keeps_the_budget_and_answers_with_its_best(keywords, evaluations, reason):
    seen = []
    result = solve(SHOP, guessing(seen), seed=1, **keywords)
    assert (len(seen), result.evaluations, result.stop_reason) == (evaluations, evaluations, reason)
    designs = [Design(SHOP, genes) for _, genes, _ in seen]
    assert result.total_cost == min((it.total_cost for it in designs if it.feasible), default=None)
    assert result.design == solve(SHOP, guessing([]), seed=1, **keywords).design
    if reason.endswith("limit"):
        assert all(budget.evaluations == evaluations for _, _, budget in seen)


def test_it_minimises_whatever_the_problem():
    seen = []
    assert group(SHOP, guessing(seen), evaluations=50).efficacy == -min(value for value, _, _ in seen)
    seen.clear()
    assert min(pareto(SHOP, algorithm=guessing(seen), evaluations=500, seed=1).points) == min(
        it[0] for it in seen
    )
    seen.clear()
    result = solve(SHOP, guessing(seen), objective="peak_utilisation", time_limit=0.3)
    assert result.objective_value == pytest.approx(min(value for value, _, _ in seen))
    assert result.stop_reason == "time limit"


def test_what_it_cannot_use_is_refused_or_told(tmp_path):
    with pytest.raises(InputError, match="cannot be resumed"):
        solve(SHOP, guessing([]), checkpoint=tmp_path / "run")
    with pytest.warns(UserWarning, match="uses no map"):
        solve(SHOP, guessing([]), evaluations=1, map=map)
    start = solve(SHOP, generations=2, seed=1)
    with pytest.warns(UserWarning, match="not given the start"):
        assert solve(SHOP, guessing([]), evaluations=1, start=start).total_cost == start.total_cost
    with pytest.raises(ValueError, match="genes are whole numbers"):
        solve(SHOP, lambda cost, bounds, budget: cost([1.5] * len(bounds)))


def test_the_example_puts_scipy_and_pymoo_into_one_study(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts" / "examples")
    rivals = ["paper", "outside_rivals:scipy_de(popsize=2)", "outside_rivals:pymoo_ga"]
    runs, again = (compare(SHOP, rivals, seeds=2, evaluations=300, workers=it).runs for it in (1, 2))
    assert runs.cost.tolist() == again.cost.tolist() and (runs.evaluations[2:] == 300).all()


def counted_in_a_file(design):
    with open("calls", "a") as calls:
        calls.write(".")
    return design.total_cost


@pytest.mark.parametrize("algorithm", ["memetic", "mu_plus_lambda", "penalty", guessing([])])
def test_every_call_of_an_objective_is_counted(algorithm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = solve(SHOP, algorithm, objective=counted_in_a_file, generations=1, seed=1)
    write_report(result, "result.json")
    assert read_result("result.json").objective_calls == len(Path("calls").read_text()) > 0
    assert solve(SHOP, algorithm, generations=1, seed=1).objective_calls is None


def test_calls_in_other_processes_count_and_a_study_notes_unequal_ones(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = solve(SHOP, objective=counted_in_a_file, evaluations=5, seed=1, map=pool.map)
    assert result.objective_calls == len(Path("calls").read_text())
    keywords = {"objective": counted_in_a_file, "seeds": 1}
    study = compare(SHOP, ["memetic", "mu_plus_lambda(mu=5)"], evaluations=5, **keywords)
    assert study.runs.objective_calls[0] == result.objective_calls
    assert f"{result.objective_calls:,} times in memetic" in study.notes[0]
    alike = compare(SHOP, ["generational", "mu_plus_lambda"], evaluations=1000, **keywords)
    assert not any("called" in note for note in alike.notes)
