"""The scripts that the docs show."""

import random
import runpy
from pathlib import Path

import pytest

import deap_cells

ROOT = Path(__file__).parents[1]


def run_example(name, most_lines):
    path = ROOT / "scripts" / "examples" / f"{name}.py"
    assert len(path.read_text().splitlines()) <= most_lines
    random.seed(1)
    return runpy.run_path(str(path), run_name="__main__")


def test_stock_algorithm():
    names = run_example("stock_algorithm", 25)
    assert names["design"].feasible
    assert names["design"].total_cost >= names["result"].total_cost == 13140


def test_memetic_by_hand():
    assert run_example("memetic_by_hand", 30)["design"].total_cost < 1.02 * 333290


def test_stock_nsga2():
    names = run_example("stock_nsga2", 15)
    assert len({member.fitness.values for member in names["front"]}) > 1
    assert all(names["toolbox"].decode(member).feasible for member in names["front"])


def test_new_objective():
    front = run_example("new_objective", 25)["front"]
    assert front.objectives == ("total_cost", "widest_cell")
    assert len(front) > 1


def test_own_constraint():
    result = run_example("own_constraint", 25)["result"]
    assert 280340 < result.objective_value == result.total_cost < 300000


def test_the_papers_tables(capsys):
    script = runpy.run_path(str(ROOT / "scripts" / "paper_tables.py"))
    script["design_table"]("Table 6", *script["PUBLISHED"]["Table 6"])
    printed = capsys.readouterr().out
    assert printed.count("| Published | 8120 |") == printed.count("| `exact` | 8120 |") == 2


@pytest.mark.parametrize(
    "path", sorted((ROOT / "instances" / "best").glob("*.json")), ids=lambda path: path.stem
)
def test_the_best_designs_meet_their_references(path):
    from deap_cells.io.bundled import reference_costs

    result = deap_cells.read_result(path, deap_cells.read(path.stem))
    assert result.total_cost <= reference_costs()[path.stem]
