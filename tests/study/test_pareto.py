import json

import pytest

from deap_cells import Design, Front, InputError, generate, pareto, read, read_front, read_result
from deap_cells.model.objectives import OBJECTIVES
from tests.shops import all_designs, tiny_shop


def enumerated_front(instance, objectives):
    designs = (design for design in all_designs(instance) if design.feasible)
    points = {tuple(round(objective(design), 6) for objective in objectives) for design in designs}
    return sorted(
        p
        for p in points
        if not any(q != p and all(map(float.__le__, map(float, q), map(float, p))) for q in points)
    )


def operations(design):
    return sum(len(plan.operations) for plan in design.plans)


@pytest.mark.parametrize(
    "names",
    [
        ("processing_cost", "machine_cost"),
        ("total_cost", "workload_imbalance"),
        ("processing_cost", "machines", "largest_cell"),
        ("total_cost", "peak_utilisation", "workload_imbalance"),
        ("total_cost", operations),
    ],
)
def test_finds_exactly_the_enumerated_front(names):
    objectives, trade_offs = [OBJECTIVES.get(name, name) for name in names], 0
    shops = [
        *map(tiny_shop, range(15)),
        *(generate(5, cells=2, machines=6, slack=1, seed=n) for n in range(6)),
    ]
    for seed, instance in enumerate(shops):
        front = pareto(instance, names, generations=10, seed=seed, workers=1)
        found = sorted(tuple(round(value, 6) for value in point) for point in front.points)
        assert found == enumerated_front(instance, objectives), seed
        trade_offs += len(found) > 1
    assert trade_offs >= 3


def test_the_search_matches_the_proved_front_of_the_bundled_example():
    shop = read("family-12")
    proved = pareto(shop, algorithm="exact")
    assert proved.complete
    assert len(proved) > 4
    assert pareto(shop, seed=1).points == proved.points


def test_one_front_on_any_number_of_workers():
    fronts = [pareto(read("family-60"), generations=3, seed=1, workers=workers) for workers in (1, 3)]
    assert fronts[0].points == fronts[1].points


def test_hypervolume_and_knee_of_a_worked_case():
    points = ((0.0, 10.0), (2.0, 3.0), (10.0, 0.0))
    front = Front(
        instance=None, objectives=("a", "b"), points=points, results=(), complete=False, stop_reason=""
    )
    assert front.reference_point == (11, 11)
    assert front.hypervolume() == 2 * 1 + 8 * 8 + 1 * 11
    assert front.hypervolume((4, 4)) == 2 * 1
    assert front.knee == 1


@pytest.mark.parametrize("objectives", ["processing_cost,machine_cost", "total_cost,machines,largest_cell"])
def test_the_command_writes_the_front_and_its_points(cli, tmp_path, objectives):
    outputs = [item for kind in ("json", "csv", "svg") for item in ("--output", tmp_path / f"front.{kind}")]
    run = ["pareto", "family-30", "--objectives", objectives, "--generations", 3, "--seed", 1]
    status, out, _ = cli(*run, "--json", *outputs, "--save-points", tmp_path / "points")
    document, front = json.loads(out), read_front(tmp_path / "front.json")
    assert status == 0
    assert [entry["total_cost"] for entry in document["front"]] == [item.total_cost for item in front.results]
    assert len((tmp_path / "front.csv").read_text().splitlines()) == len(front) + 1
    assert f"knee: point {front.knee + 1}" in (tmp_path / "front.svg").read_text()
    knee = read_result(tmp_path / "points" / f"point-{front.knee + 1}.json")
    assert knee.design == Design(front.instance, front.results[front.knee].design.genes)
    assert "knee" in cli(*run).out
    assert "already holds" in cli(*run, "--save-points", tmp_path / "points").err


def test_an_infeasible_shop_has_an_empty_front(cli, tmp_path):
    status, out, _ = cli("pareto", "moon-yi-7", "--max-parts", 2, "--output", tmp_path / "front.png")
    assert status == 3
    assert "No feasible design exists" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--objectives", "total_cost,speed"], "valid: total_cost, processing_cost"),
        (["--objectives", "total_cost"], "from 2 to 10 different"),
        (["--objectives", "machines,machines"], "from 2 to 10 different"),
        (["--algorithm", "spea"], "valid: nsga2, plain_nsga2"),
        (["--algorithm", "exact", "--objectives", "total_cost,machines"], "exact traces only"),
        (["--reference", "1"], "--reference needs 2 numbers"),
    ],
)
def test_bad_usage(cli, arguments, message):
    status, _, err = cli("pareto", "family-30", *arguments)
    assert status == 2
    assert message in err


def test_an_objective_that_is_not_finite_is_refused():
    with pytest.raises(InputError, match="must give one finite number"):
        pareto(read("moon-yi-7"), ("total_cost", lambda design: float("nan")), generations=1)
