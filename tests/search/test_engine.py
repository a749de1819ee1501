"""Every problem gets its budgets, start, interruption and checkpoint from the one engine."""

import ast
import itertools
import json
import signal
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import pytest

import deap_cells
from deap_cells import InputError, compare, read
from deap_cells.search.budget import Budget
from deap_cells.search.engine import run
from deap_cells.search.request import Request
from tests.processes import running, wait_for_generation
from tests.search import toy_problem

SHOP = read("tight-60")


class Kind(NamedTuple):
    """`value` is lower for a better answer, and `target` is one that the answer just reaches."""

    command: str
    interruption: type
    field: str
    details: Callable[[Any], Any]
    essence: Callable[[Any], Any]
    value: Callable[[Any], float]
    target: Callable[[Any], Any]

    def __call__(self, **arguments):
        return getattr(deap_cells, self.command)(SHOP, **{"seed": 1} | arguments)


KINDS = [
    Kind(
        "solve",
        deap_cells.Interrupted,
        "result",
        details=lambda result: result,
        essence=lambda result: result.design.genes,
        value=lambda result: result.total_cost,
        target=lambda result: result.total_cost,
    ),
    Kind(
        "pareto",
        deap_cells.ParetoInterrupted,
        "front",
        details=lambda front: front.results[0],
        essence=lambda front: front.points,
        value=lambda front: -front.hypervolume((1e7, 1e7)),
        target=lambda front: front.points[front.knee],
    ),
    Kind(
        "group",
        deap_cells.GroupingInterrupted,
        "grouping",
        details=lambda grouping: grouping,
        essence=lambda grouping: (grouping.assignments, grouping.machines),
        value=lambda grouping: -grouping.efficacy,
        target=lambda grouping: grouping.efficacy,
    ),
]


@pytest.mark.parametrize("search", KINDS, ids=lambda kind: kind.command)
def test_budgets_a_start_ctrl_c_and_a_kill(search, cli, tmp_path):
    def details(**arguments):
        return search.details(search(**arguments))

    found = search(generations=3)
    made = search.details(found)
    assert (made.stop_reason, made.generations) == ("generation limit", 3)
    assert details(time_limit=0.02).stop_reason == "time limit"
    counted = details(evaluations=made.evaluations)
    assert (counted.stop_reason, counted.generations) == ("evaluation limit", 3)
    assert details(patience=1).stop_reason == "no improvement in 1 generations"
    reached = details(target=search.target(found), generations=9)
    assert reached.stop_reason == "reached the target" and 0 < reached.generations <= 3

    assert search.value(search(start=found, generations=0, seed=2)) <= search.value(found)
    assert search.value(search(generations=0, seed=2)) > search.value(found)

    calls = itertools.count()

    def interrupt(*_):
        if next(calls) == 3:
            raise KeyboardInterrupt

    with pytest.raises(search.interruption) as stop:
        search(generations=9, progress=interrupt)
    so_far = getattr(stop.value, search.field)
    assert (search.essence(so_far), search.details(so_far).stop_reason) == (
        search.essence(found),
        "interrupted",
    )

    path = tmp_path / "run.json"
    command = [search.command, SHOP.name, "--seed", 1, "--workers", 1, "--checkpoint", path]
    with running(*command, "--generations", 10**6) as process:
        wait_for_generation(path, 1, process)
        process.send_signal(signal.SIGKILL)
        process.wait()
    generations = json.loads(path.read_text())["body"]["state"]["generation"] + 3
    resumed, unbroken = search(generations=generations, checkpoint=path), search(generations=generations)
    assert search.essence(resumed) == search.essence(unbroken)
    assert search.details(resumed).evaluations == search.details(unbroken).evaluations

    saved = tmp_path / "answer.json"
    deap_cells.write_report(found, saved)
    assert cli(search.command, SHOP.name, "--start", saved, "--generations", 0, "--output", saved).status == 0
    reader = {"solve": deap_cells.read_result, "pareto": deap_cells.read_front}.get(search.command)
    assert search.value(reader(saved) if reader else deap_cells.read_grouping(saved, SHOP)) <= search.value(
        found
    )


@pytest.mark.parametrize(
    ("saving", "resuming"), list(itertools.permutations(KINDS, 2)), ids=lambda kind: kind.command
)
def test_another_problems_checkpoint_is_refused(saving, resuming, tmp_path):
    saving(generations=0, checkpoint=tmp_path / "run.json")
    with pytest.raises(InputError, match="belongs to a run with"):
        resuming(generations=0, checkpoint=tmp_path / "run.json")


def test_a_target_on_its_own_ends_with_the_algorithms_budget():
    assert deap_cells.solve(read("moon-yi-15"), "paper", target=0, seed=1).generations == 200


def test_patience_counts_from_the_last_gain():
    result = deap_cells.solve(SHOP, "generational", patience=7, seed=1)
    assert result.generations == result.history[-1].generation + 7


def test_a_new_problem_is_solved_resumed_and_compared(tmp_path):
    assert len(Path(toy_problem.__file__).read_text().splitlines()) < 60
    weights = toy_problem.Weights("stones", (771, 121, 281, 854, 885, 734, 486, 1003, 83))
    problem, path = toy_problem.TwoPiles(weights), tmp_path / "run.json"
    optimum = min(map(weights.difference, itertools.product((1, 2), repeat=9)))

    unbroken = run(problem, Request("simple", Budget(generations=60), seed=2))
    assert unbroken.value == weights.difference(unbroken.genes) == optimum
    first, resumed = (
        run(problem, Request("simple", Budget(generations=it), 2, checkpoint=path)) for it in (0, 60)
    )
    assert first.value > optimum
    assert (resumed.genes, resumed.run.evaluations) == (unbroken.genes, unbroken.run.evaluations)

    study = compare(problem, ["simple(population=2)", "simple"], seeds=6, generations=20, workers=2)
    assert study.summary.algorithm.tolist() == ["simple", "simple(population=2)"]
    assert weights.difference(study.best_design("stones")) == study.best_known["stones"] == optimum
    with pytest.raises(InputError, match="has its own objective"):
        compare(problem, objective="imbalance")


def test_the_engine_knows_no_shop():
    allowed = {"checks", "errors", "precision", "runs", "wording"}
    for path in Path(deap_cells.__file__).parent.glob("search/*.py"):
        modules = [
            it.module for it in ast.walk(ast.parse(path.read_text())) if isinstance(it, ast.ImportFrom)
        ]
        assert {name.split(".")[2] for name in modules if name.startswith("deap_cells.model.")} <= allowed
