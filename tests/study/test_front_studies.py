import itertools
import json
import math
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from deap_cells import InputError, compare, pareto, read, write_study
from deap_cells.study.fronts import median_attainment
from tests.scoop_on_loopback import SCOOP_RUN, run_scoop

COSTS = ("processing_cost", "machine_cost")
ALGORITHMS = ["nsga2", *(f"plain_{name}(population=12)" for name in ("nsga2", "nsga3", "spea2"))]
PLUGIN = """
import os

def widest(design):
    if "KILL" in os.environ and os.path.exists("saved"):
        os.kill(os.getpid(), 9)
    return max(len(cell.machines) for cell in design.cells)
"""


def volume_by_boxes(points):
    """Cut space at every coordinate, and add up the boxes that some point dominates."""
    cuts = [itertools.pairwise(sorted({*column, 1.1})) for column in points.T]
    boxes = map(np.array, itertools.product(*cuts))
    return sum(np.ptp(box, axis=1).prod() for box in boxes if (points <= box[:, 0]).all(axis=1).any())


@pytest.mark.parametrize("objectives", [COSTS, (*COSTS, "largest_cell")])
def test_the_measures_are_those_of_their_definitions(objectives):
    shop = read("family-12")
    study = compare(shop, ALGORITHMS, objectives=objectives, seeds=2, generations=2)
    fronts = [
        np.array(pareto(shop, objectives, algorithm=run.algorithm, seed=run.seed, generations=2).points)
        for run in study.runs.itertuples()
    ]
    every = np.concatenate(fronts)
    assert study.points[list(objectives)].to_numpy() == pytest.approx(every)
    best = np.unique([it for it in every if not ((every <= it).all(1) & (every < it).any(1)).any()], axis=0)
    assert study.best_design("family-12").points == tuple(map(tuple, best))

    def scaled(points):
        return (points - every.min(0)) / np.maximum(np.ptp(every, axis=0), 1)

    for run, front in zip(study.runs.itertuples(), map(scaled, fronts), strict=True):
        distances = [min(math.hypot(*np.maximum(own - it, 0)) for own in front) for it in scaled(best)]
        assert (run.hypervolume, run.igd_plus) == pytest.approx((volume_by_boxes(front), np.mean(distances)))
    last = study.convergence.groupby(["algorithm", "seed"], sort=False).cost
    assert last.last().tolist() == study.runs.hypervolume.tolist() and last.is_monotonic_increasing.all()
    assert study.summary["median"].is_monotonic_decreasing and study.summary.algorithm[0] == "nsga2"
    assert study.best_known["family-12"] == study.runs.hypervolume.max()
    by_distance = pickle.loads(pickle.dumps(study)).by("igd_plus")
    assert by_distance.summary["median"].is_monotonic_increasing
    assert by_distance.runs.cost.tolist() == study.runs.igd_plus.tolist()


def test_one_table_on_every_map_and_after_a_kill(cli, tmp_path, monkeypatch):
    (tmp_path / "widths.py").write_text(PLUGIN)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    objectives = ("total_cost", "widths:widest")
    command = ["compare", "family-12", "--objectives", ",".join(objectives), "--seeds", "2"]
    command += ["--generations", "2", "--algorithms", ",".join(ALGORITHMS)]
    assert cli(*command, "--workers", 1, "--output", "all").status == 0
    cli(*command, "--workers", 2, "--output", "processes.md")
    run_scoop(tmp_path, SCOOP_RUN, *command, "--output", "scoop.md")
    with ThreadPoolExecutor(2) as pool:
        study = compare("family-12", ALGORITHMS, objectives=objectives, seeds=2, generations=2, map=pool.map)
    write_study(study, "threads.md")
    command += ["--workers", "1", "--checkpoint", "saved", "--output", "resumed.md"]
    with monkeypatch.context() as patch:
        patch.setenv("KILL", "")
        assert subprocess.run([sys.executable, "-m", "deap_cells", *command]).returncode == -signal.SIGKILL
    cli(*command)
    table = (tmp_path / "all" / "study.md").read_text()
    assert "best known igd_plus" in table and "error" not in table
    for name in ("processes", "scoop", "threads", "resumed"):
        assert (tmp_path / f"{name}.md").read_text() == table, name
    document = json.loads((tmp_path / "all" / "study.json").read_text())
    assert len(document["points"]) == sum(run["points"] for run in document["runs"])
    assert len(document["igd_plus_tests"]) == 6 and len(list((tmp_path / "all").iterdir())) == 15


def test_a_saved_study_of_another_objective_is_refused(tmp_path):
    weight = [1]
    objectives = (lambda it: weight[0] * it.machine_cost, lambda it: it.processing_cost)
    again = partial(compare, "family-12", "plain_nsga2", objectives=objectives, seeds=1, generations=1)
    assert again(checkpoint=tmp_path / "saved", target=[0, 0]).points.columns.is_unique
    weight[0] = 2
    with pytest.raises(InputError, match="another objective"):
        again(checkpoint=tmp_path / "saved", target=[0, 0])


def test_the_proved_front_is_the_reference_and_no_front_is_a_failure(tmp_path):
    shops = [read("moon-yi-10"), read("moon-yi-7").replace(max_parts_per_cell=1)]
    study = compare(shops, "exact", objectives=COSTS, seeds=1, time_limit=60)
    assert study.runs.igd_plus.tolist() == [0, math.inf] and study.runs.hypervolume[1] == 0
    assert study.summary.failures.tolist() == [0, 1] and not study.best_design("moon-yi-7").points
    write_study(study, tmp_path / "all")


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"objectives": COSTS, "objective": "machines"}, "not both"),
        ({"objectives": ["machines"]}, "from 2 to"),
        ({"objectives": COSTS, "algorithms": "memetic"}, "valid: nsga2, plain_nsga2"),
        ({"objectives": ["machines", "moves"], "algorithms": "exact"}, "traces only"),
    ],
)
def test_refusals(keywords, cause):
    with pytest.raises(InputError, match=cause):
        compare("moon-yi-7", **keywords)


def test_median_attainment():
    fronts = [np.array([[1, 5], [3, 1]]), np.array([[2, 4], [4, 2]]), np.empty((0, 2))]
    assert median_attainment(fronts).tolist() == [[2, 5], [3, 4], [4, 2]]
