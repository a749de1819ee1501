import json
from functools import partial

import numpy as np
import pytest
from deap import algorithms, tools

from deap_cells import InputError, Interrupted, Recipe, make_toolbox, read, solve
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


def test_a_resumed_run_follows_its_new_workers(tmp_path):
    def stop_at_two(progress):
        if progress.generation == 2:
            raise KeyboardInterrupt

    run = {"instance": read("tight-60"), "checkpoint": tmp_path / "run.json"}
    solve(**run, generations=1)
    with pytest.raises(Interrupted) as stop:
        solve(**run, time_limit=999, workers=7, progress=stop_at_two)
    assert (stop.value.result.evaluations, stop.value.result.settings["options"]["children"]) == (
        1 + 4 + 7,
        7,
    )


def test_a_killed_run_resumes_to_the_same_design(tmp_path, cli):
    path = tmp_path / "run.json"
    command = ["solve", "mixed-250", "--generations", 20, "--seed", 5, "--json"]
    with running(*command, "--workers", 1, "--checkpoint", path) as process:
        assert wait_for_generation(path, 1, process) < 20
    resumed, unbroken = (json.loads(cli(*command, *more).out) for more in (["--checkpoint", path], []))
    assert resumed["assignments"] == unbroken["assignments"]
    assert resumed["evaluations"] == unbroken["evaluations"]


@pytest.mark.parametrize(
    ("spoil", "arguments", "message"),
    [
        (lambda text: text[:200], {}, "damaged"),
        (lambda text: "", {}, "damaged"),
        (lambda text: text.replace('"generation":1', '"generation":2'), {}, "damaged"),
        (lambda text: text.replace('"version":2', '"version":3'), {}, "upgrade"),
        (lambda text: '{"version": 1}', {}, "another kind of file"),
        (str, {"instance": read("tight-30")}, "another instance"),
        (str, {"algorithm": "paper"}, "algorithm memetic"),
        (str, {"options": {"children": 2}}, "the options"),
        (str, {"seed": 2}, "seed 1"),
        (str, {"objective": "machines"}, "the objective total_cost"),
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


def self_adaptive(instance, extra=None, mate=tools.cxTwoPoint):
    """Individuals carry their own mutation rates, and the best so far rejoins each generation."""
    toolbox = make_toolbox(instance)
    plain = toolbox.individual

    def individual():
        member = plain()
        member.rates, member.notes = np.random.random(2), {"extra": extra and extra(), (1, 2): [float("inf")]}
        return member

    def mutate(member):
        member.rates = member.rates * np.random.lognormal(0, 0.3, 2)
        return tools.mutUniformInt(member, 1, instance.gene_bounds, member.rates.mean() / 3)

    def elitist(population, toolbox, halloffame, **arguments):
        algorithms.eaMuCommaLambda(population, toolbox, 10, 20, 0.3, 0.7, halloffame=halloffame, **arguments)
        population[-1] = toolbox.clone(halloffame[0])

    for alias, operator in (("individual", individual), ("mutate", mutate), ("mate", mate)):
        toolbox.register(alias, operator)
    toolbox.decorate("mutate", toolbox.regeneration)
    return Recipe(toolbox, elitist, 10)


@pytest.mark.parametrize("seed", range(4))
def test_attributes_and_the_hall_of_fame_are_kept(tmp_path, seed):
    shop, path = read("moon-yi-15"), tmp_path / "run.json"
    for generations in (4, 20):
        options = {"mate": partial(tools.cxUniform, indpb=0.5), "extra": lambda: np.float32(2)}
        resumed = solve(
            shop, self_adaptive, generations=generations, seed=seed, options=options, checkpoint=path
        )
    assert steps(resumed) == steps(solve(shop, self_adaptive, generations=20, seed=seed, options=options))


def test_an_attribute_that_cannot_be_kept_is_refused(tmp_path):
    with pytest.raises(InputError, match="attribute 'notes': it holds the type object"):
        solve(read("moon-yi-15"), self_adaptive, options={"extra": object}, checkpoint=tmp_path / "run.json")
    assert not list(tmp_path.iterdir())


def test_what_could_not_be_loaded_is_not_saved(tmp_path, monkeypatch):
    run = {
        "instance": read("family-30"),
        "algorithm": "paper",
        "seed": 1,
        "checkpoint": tmp_path / "run.json",
    }
    monkeypatch.setattr("deap_cells.storage.files.MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="cannot be saved: the file is larger"):
        solve(**run, generations=1)
    assert not list(tmp_path.iterdir())


def test_a_run_for_an_objective_resumes(tmp_path):
    run = {"instance": read("family-30"), "objective": "workload_imbalance", "seed": 1}
    solve(**run, generations=1, checkpoint=tmp_path / "run.json")
    assert steps(solve(**run, generations=3, checkpoint=tmp_path / "run.json")) == steps(
        solve(**run, generations=3)
    )
