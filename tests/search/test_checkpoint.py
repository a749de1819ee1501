import json

import pytest

from deap_cells import InputError, read, solve
from tests.processes import running, wait_for_generation


def steps(result):
    return [(step.generation, step.evaluations, step.cost) for step in result.history]


@pytest.mark.parametrize("algorithm", ["memetic", "paper"])
def test_a_resumed_run_equals_an_unbroken_one(tmp_path, algorithm):
    shop, path = read("tight-120"), tmp_path / "run.json"
    first = solve(shop, algorithm, generations=2, checkpoint=path)
    resumed = solve(shop, algorithm, generations=5, checkpoint=path)
    unbroken = solve(shop, algorithm, generations=5, seed=first.seed)
    assert resumed.design.genes == unbroken.design.genes
    assert (steps(resumed), resumed.evaluations) == (steps(unbroken), unbroken.evaluations)
    assert resumed.counters == unbroken.counters
    assert resumed.history[: len(first.history)] == first.history


def test_a_killed_run_resumes_to_the_same_design(tmp_path, cli):
    path = tmp_path / "run.json"
    command = ["solve", "mixed-250", "--generations", 9, "--seed", 5, "--json"]
    with running(*command, "--workers", 1, "--checkpoint", path) as process:
        assert wait_for_generation(path, 1, process) < 9
    resumed, unbroken = (json.loads(cli(*command, *more).out) for more in (["--checkpoint", path], []))
    assert resumed["assignments"] == unbroken["assignments"]
    assert resumed["evaluations"] == unbroken["evaluations"]


@pytest.mark.parametrize(
    ("spoil", "arguments", "message"),
    [
        (lambda text: text[:200], {}, "not JSON"),
        (lambda text: "", {}, "not JSON"),
        (lambda text: text.replace('"generation":1', '"generation":2'), {}, "damaged"),
        (lambda text: text.replace('"version":1', '"version":2'), {}, "upgrade"),
        (lambda text: '{"version": 1}', {}, "another kind of file"),
        (str, {"instance": read("tight-30")}, "another instance"),
        (str, {"algorithm": "paper"}, "algorithm memetic"),
        (str, {"options": {"children": 2}}, "the options"),
        (str, {"seed": 2}, "seed 1"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left_untouched(tmp_path, spoil, arguments, message):
    path = tmp_path / "run.json"
    run = {"instance": read("family-30"), "generations": 1, "seed": 1, "checkpoint": path}
    solve(**run)
    path.write_text(text := spoil(path.read_text()))
    with pytest.raises(InputError, match=message):
        solve(**run | arguments)
    assert path.read_text() == text
