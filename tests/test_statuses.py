"""A status means what it says."""

from pathlib import Path

import highspy
import pytest

from deap_cells import (
    Design,
    InputError,
    Instance,
    Machine,
    Operation,
    Part,
    Plan,
    Result,
    compare,
    diagnose,
    lower_bound,
    pareto,
    read,
    solve,
)
from deap_cells.exact import minimiser, worker
from deap_cells.io.result_json import read_result
from deap_cells.model import features
from deap_cells.solving.sweeps.sweep import Sweep
from tests.shops import all_designs


def one_machine(loads, cells, **machine):
    parts = [Part(str(n), 1, [Plan("1", [Operation("M", load, cost=0)])]) for n, load in enumerate(loads)]
    return Instance(cells=cells, machines=[Machine("M", 100, capacity=1000, **machine)], parts=parts)


def with_fixed_cost(kind):
    """family-30 by its first plans at a price of 1, with a huge cost that every design pays."""
    base = read("family-30")
    machines = [Machine(machine.id, 1, rate=0) for machine in base.machines]
    parts = [Part(part.id, part.volume, part.plans[:1]) for part in base.parts[:18]]
    fixed = Machine("fixed", 1e13 * (kind == "machine"), rate=1e13 * (kind == "processing"))
    parts.append(Part("fixed", 1, [Plan("1", [Operation("fixed", 1)])]))
    return Instance(cells=3, max_parts_per_cell=7, machines=[*machines, fixed], parts=parts)


@pytest.mark.parametrize("kind", ["processing", "machine"])
def test_a_huge_fixed_cost_does_not_swallow_the_prices(kind):
    optimum = solve(with_fixed_cost(None), "exact", seed=1).total_cost + 1e13
    shop = with_fixed_cost(kind)
    for algorithm, budget in (("memetic", {"generations": 8}), ("exact(warm_start=false)", {})):
        result = solve(shop, algorithm, seed=1, **budget)
        assert result.lower_bound <= result.total_cost == optimum
    study = compare(shop, ["memetic", "random"], seeds=3, generations=4)
    assert study.summary["rank"].tolist() == [1, 2]
    assert study.summary.hit_rate.iloc[1] == 0


def test_a_huge_fixed_cost_does_not_swallow_a_front():
    plans = [Plan("slow", [Operation("A", 3)]), Plan("fast", [Operation("B", 1)])]
    parts = [Part("p", 1, plans), Part("fixed", 1e13, [Plan("1", [Operation("A", 1)])])]
    shop = Instance(cells=1, machines=[Machine("A", 1), Machine("B", 5)], parts=parts)
    truth = sorted((design.processing_cost, design.machine_cost) for design in all_designs(shop))
    assert (
        list(pareto(shop, generations=3, seed=1).points)
        == list(pareto(shop, algorithm="exact").points)
        == truth
    )


def test_batches_round_with_a_tolerance():
    assert [Part("p", volume, [], batch_size=1.4).batches for volume in (0, 21, 21.001)] == [0, 15, 16]


def test_labels_matter_only_where_they_break_a_limit():
    plans = [Plan("1", [Operation("M", 1)])]
    parts = [Part("a", 1, plans, cell=1), Part("b", 1, plans), Part("c", 1, plans)]
    shop = Instance(cells=3, max_parts_per_cell=[2, 2, 1], machines=[Machine("M", 1)], parts=parts)
    assert Design(shop, [1, 2, 2]) != Design(shop, [2, 1, 1])
    assert Design(shop, [1, 2, 2]) != Design(shop, [1, 3, 3])
    assert Design(shop, [1, 1, 2]) == Design(shop, [1, 1, 3])


@pytest.mark.parametrize(
    ("loads", "cells", "per_cell", "copies"),
    [
        ([333.34] * 16, 12, 1, 8),
        ([500.01] * 6 + [250] * 12, 10, 1, 8),
        ([412.37, 587.64] * 8, 14, 1, 12),
        ([201.37, 301.11, 497.53] * 6, 9, 1, 7),
        ([666.67] * 6, 5, 2, 6),
    ],
)
def test_exact_proves_loads_that_just_miss_a_capacity(loads, cells, per_cell, copies):
    result = solve(one_machine(loads, cells, max_per_cell=per_cell), "exact", time_limit=60, seed=1)
    assert (result.status, result.total_cost) == ("optimal", 100 * copies)


def test_highs_cannot_rule_out_a_design_that_we_hold(monkeypatch):
    monkeypatch.setattr(worker, "is_small_programme", lambda instance: True)
    monkeypatch.setattr(minimiser.Minimiser, "_run_watched", lambda *_: None)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kInfeasible)
    result = solve(read("family-30"), "exact", seed=1)
    assert result.status == "feasible"
    assert "proves nothing" in result.stop_reason


def test_a_solver_that_died_is_no_time_limit(monkeypatch):
    def dying(*_):
        raise MemoryError

    monkeypatch.setattr(minimiser.Minimiser, "run", dying)
    front = pareto(read("moon-yi-7"), algorithm="exact", time_limit=100)
    assert (front.complete, front.stop_reason) == (False, "out of memory")


def test_a_range_of_cells_claims_only_what_holds_for_every_count():
    proved = solve(read("moon-yi-7"), seed=1)
    ruled_out = solve(proved.instance.replace(cells=2))
    open_ = Result(
        instance=proved.instance.replace(cells=4),
        status="unknown",
        design=None,
        lower_bound=8000,
        algorithm="",
    )

    def status(*results, interrupted=False):
        return Sweep(results=results, pooled=None, interrupted=interrupted).overall.status

    assert (status(ruled_out, ruled_out), status(ruled_out, proved)) == ("infeasible", "optimal")
    assert status(open_, ruled_out) == status(ruled_out, interrupted=True) == "unknown"
    assert status(proved, open_) == status(proved, interrupted=True) == "feasible"


def test_best_known_is_the_best_design_that_ships():
    held = read_result(Path(__file__).parents[1] / "instances/best/family-120.json", read("family-120"))
    assert compare("family-120", "random", seeds=1, generations=0).best_known == {
        "family-120": held.total_cost
    }


def test_methods_abstain_from_a_feature_that_they_do_not_know(monkeypatch):
    shop = read("moon-yi-7").replace(cells=2)
    assert features.features_of(shop) == {"instance.max_parts_per_cell", "machine.capacity"}
    assert lower_bound(shop) > 0 and diagnose(shop)
    monkeypatch.setattr(features, "features_of", lambda _: frozenset({"machine.leased"}))
    assert (lower_bound(shop), diagnose(shop)) == (0, ())
    for algorithm in ("memetic", "exact"):
        with pytest.raises(InputError, match=r"does not support machine\.leased"):
            solve(shop.replace(), algorithm)
