import json
import math
import os
import runpy
import time
from pathlib import Path

import pandas as pd
import pytest

import deap_cells
from deap_cells import InputError, StudyInterrupted, compare, solve
from deap_cells.model.runs import Improvement
from deap_cells.search.budget import Budget
from deap_cells.search.registry import REGISTERED
from deap_cells.solving.algorithms.paper import paper
from deap_cells.solving.problem import DesignProblem
from deap_cells.study.experiment import make_experiment, split_algorithms
from deap_cells.study.statistics import pairwise_tests
from deap_cells.study.study import Study
from deap_cells.study.trial import Key, Outcome

SMALL = ["paper(population=20)", "random(population=20)"]
QUICK = {"instances": "moon-yi-15", "algorithms": SMALL, "seeds": 3, "generations": 4}


def untimed(study):
    return study.runs.drop(columns="seconds")


def counting_map(keys):
    def counted(function, trials):
        for trial in trials:
            keys.append(trial.key)
            yield function(trial)

    return counted


def test_each_run_is_what_solve_gives_for_its_seed():
    study = compare(**QUICK)
    assert len(study.runs) == 6
    for run in study.runs.itertuples():
        result = solve(deap_cells.read("moon-yi-15"), run.algorithm, generations=4, seed=run.seed)
        assert (run.cost, run.generations, run.evaluations) == (result.total_cost, 4, result.evaluations)
        steps = study.convergence.query("algorithm == @run.algorithm and seed == @run.seed")
        assert steps.cost.tolist() == [step.cost for step in result.history]
    assert study.best_design("moon-yi-15").total_cost == study.runs.cost.min()


def test_an_algorithm_does_not_differ_from_itself_on_other_seeds():
    first, second = (
        compare("moon-yi-15", "paper", seeds=seeds, generations=6).runs.cost
        for seeds in (range(15), range(15, 30))
    )
    (test,) = pairwise_tests({"first": first, "second": second})
    assert first.tolist() != second.tolist()
    assert not test.significant


def test_memetic_beats_random_search_significantly():
    (test,) = compare("moon-yi-15", ["random", "memetic"], seeds=6, generations=3).tests.itertuples()
    assert (test.first, test.a12, test.significant) == ("memetic", 1, True)


def test_the_summary_of_a_worked_case():
    experiment = make_experiment(
        [DesignProblem(deap_cells.read("moon-yi-15"))],
        {"a": "paper", "b": "paper"},
        4,
        Budget(generations=50),
    )

    def run(label, seed, cost, generation=0):
        history = (Improvement(0.0, generation, 0, cost),) if cost else ()
        key = Key("moon-yi-15", label, seed)
        return Outcome(key, "feasible" if cost else "unknown", cost, generations=50, history=history)

    outcomes = [run("a", 1, 13140), run("a", 2, 13200), run("a", 3, None), run("a", 4, None)]
    outcomes += [run("b", 1, 13140, 10), run("b", 2, 13140, 30), run("b", 3, 13240, 5), run("b", 4, 13540)]
    b, a = Study(experiment, outcomes, 0).summary.itertuples()
    assert (b.algorithm, b.rank, b.best, b.median, b.mean, b.iqr) == ("b", 1, 13140, 13190, 13265, 175)
    assert (b.gap, b.hit_rate, b.time_to_target) == (pytest.approx(50 / 13140), 0.5, (10 + 30 + 50 + 50) / 2)
    assert (a.failures, a.best, a.hit_rate, a.time_to_target) == (2, 13140, 0.25, 150)
    assert a.median == a.mean == a.gap == math.inf
    assert Study(experiment, outcomes, 0.01).summary.hit_rate.tolist() == [0.75, 0.5]


def test_a_reference_cost_holds_only_for_the_unchanged_instance():
    bundled = deap_cells.read("moon-yi-15")
    study = compare([bundled, bundled.replace(cells=4)], "random", seeds=2, generations=0)
    own_best = study.runs.query("instance == 'moon-yi-15 (2)'").cost.min()
    assert study.best_known == {"moon-yi-15": 13140, "moon-yi-15 (2)": own_best}
    assert own_best > 13140


def test_too_few_seeds_are_pointed_out():
    assert "Too few seeds: with 3" in compare(**QUICK).notes[0]
    assert compare(**QUICK | {"seeds": 10, "generations": 0}).notes == ()


def test_a_variant_that_raises_is_reported_ranked_last_and_retried_on_resuming(tmp_path):
    faults = [ZeroDivisionError("no luck")]

    def shaky(instance):
        if faults:
            raise faults[0]
        return paper(instance, 20)

    arguments = QUICK | {"algorithms": [shaky, SMALL[1]], "checkpoint": tmp_path / "study"}
    study = compare(**arguments)
    assert study.summary[["algorithm", "failures"]].values.tolist() == [[SMALL[1], 0], ["shaky", 3]]
    assert all(words in study.notes[0] for words in ("shaky", "3 runs", "ZeroDivisionError", "no luck"))
    faults.clear()
    assert compare(**arguments).summary.failures.tolist() == [0, 0]


def test_processes_give_the_same_runs_take_local_functions_and_survive_a_crash():
    parent = os.getpid()

    def crashing(instance):
        return paper(instance) if os.getpid() == parent else os._exit(1)

    algorithms = {"crashing": crashing, SMALL[0]: lambda instance: paper(instance, 20), SMALL[1]: SMALL[1]}
    runs = compare(**QUICK | {"seeds": 1, "algorithms": algorithms}, workers=2).runs
    assert "its process failed" in runs.error[0]
    assert runs.cost[1:].tolist() == compare(**QUICK | {"seeds": 1}).runs.cost.tolist()


def test_what_an_algorithm_does_once_in_a_process_is_not_charged(monkeypatch):
    real_clock, pauses, compiled = time.perf_counter, [], []
    monkeypatch.setattr(time, "perf_counter", lambda: real_clock() + sum(pauses))

    def compiling(instance):
        def evaluate(genes, plain):
            if not compiled:
                compiled.append(True)
                pauses.append(1000)
            return plain(genes)

        recipe = paper(instance, 10)
        recipe.toolbox.register("evaluate", evaluate, plain=recipe.toolbox.evaluate)
        return recipe

    study = compare("moon-yi-10", compiling, seeds=1, time_limit=500, generations=3)
    assert pauses and study.runs.generations.tolist() == [3]


def test_the_order_in_which_a_map_answers_does_not_matter():
    backwards = compare(**QUICK, map=lambda function, trials: map(function, reversed(trials)))
    pd.testing.assert_frame_equal(untimed(backwards), untimed(compare(**QUICK)))


def test_an_interrupted_study_keeps_its_runs_and_repeats_none(tmp_path):
    def interrupt(done, total):
        if done == 4:
            raise KeyboardInterrupt

    with pytest.raises(StudyInterrupted) as stop:
        compare(**QUICK, checkpoint=tmp_path / "study", progress=interrupt)
    assert "interrupted after 4 of 6 runs" in stop.value.study.notes[0]
    keys = []
    resumed = compare(**QUICK, checkpoint=tmp_path / "study", map=counting_map(keys))
    assert [key.seed for key in keys] == [3, 3]
    pd.testing.assert_frame_equal(resumed.summary, compare(**QUICK).summary)


def test_a_saved_study_can_take_fewer_or_more_seeds_and_loses_none(tmp_path):
    keys = []
    for seeds in (3, [5], 5):
        study = compare(**QUICK | {"seeds": seeds}, checkpoint=tmp_path / "study", map=counting_map(keys))
    assert len(keys) == len(set(keys)) == len(study.runs) == 10


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"instances": "moon-yi-10"}, "other instances"),
        ({"instances": deap_cells.read("moon-yi-15", cells=4)}, "other instances"),
        ({"algorithms": {"b": "paper"}}, "other algorithms"),
        ({"algorithms": {"a": "paper(p_reg=0.1)"}}, "other options of a"),
        ({"generations": 1}, "another budget: generations 0"),
    ],
)
def test_another_studys_file_is_refused_untouched(tmp_path, change, cause):
    path = tmp_path / "study"
    arguments = QUICK | {"algorithms": {"a": "paper"}, "seeds": 1, "generations": 0, "checkpoint": path}
    compare(**arguments)
    before = path.read_bytes()
    with pytest.raises(InputError, match=cause):
        compare(**arguments | change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: text.replace('"cost":1', '"cost":2'), "checksum"),
        (lambda text: text.replace('"version":1', '"version":2'), "upgrade"),
        (lambda text: json.dumps({"version": 1}), "another kind"),
    ],
)
def test_a_damaged_file_is_refused_untouched(tmp_path, spoil, cause):
    path = tmp_path / "study"
    compare(**QUICK, checkpoint=path)
    path.write_text(spoilt := spoil(path.read_text()))
    with pytest.raises(InputError, match=cause):
        compare(**QUICK, checkpoint=path)
    assert path.read_text() == spoilt


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"algorithms": "paper,papr"}, "valid: memetic, paper"),
        ({"algorithms": "random,paper(preg=1)"}, "valid: population"),
        ({"algorithms": "random,paper(p_reg=2)"}, r"paper\(p_reg=2\): p_reg"),
        ({"algorithms": "paper,paper"}, "given twice"),
        ({"algorithms": "paper,exact"}, "exact takes a time limit"),
        ({"algorithms": []}, "no algorithm"),
        ({"algorithms": [3]}, "a name or a function"),
        ({"instances": ["moon-yi-7", "moon-yi-7"]}, "given twice"),
        ({"seeds": 0}, "seeds"),
        ({"seeds": [1, 1]}, "given twice"),
        ({"target_gap": -1}, "target gap"),
        ({"checkpoint": "no/such/folder/study"}, "cannot be written"),
    ],
)
def test_bad_input_is_refused_before_any_run(change, cause):
    keys = []
    with pytest.raises(InputError, match=cause):
        compare(**QUICK | change, map=counting_map(keys))
    assert keys == []


def test_algorithms_split_at_commas_outside_brackets():
    assert split_algorithms("a, b(x=1, y=2),m:c,") == ["a", "b(x=1, y=2)", "m:c"]


def test_the_example_adds_an_algorithm_in_25_lines(capsys, monkeypatch):
    monkeypatch.setitem(REGISTERED, "uniform", None)  # So that it is taken out again.
    path = Path(__file__).parents[2] / "scripts" / "examples" / "new_algorithm.py"
    study = runpy.run_path(str(path), run_name="__main__")["study"]
    assert len(path.read_text().splitlines()) <= 25
    assert study.algorithms == ("paper", "uniform") and study.runs.cost.notna().sum() == 20
    assert "p_holm" in capsys.readouterr().out
