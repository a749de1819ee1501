import numpy as np
import pytest

from deap_cells import Instance, Machine, Operation, Part, Plan, read, solve
from deap_cells.kernels.packing import pack
from deap_cells.model.genes import UNPLACED
from deap_cells.operators.memetic.grafting import grafted


def test_the_cell_that_saves_most_replaces_the_one_that_it_leaves_emptiest():
    uses = "AAABCBC"
    parts = [Part(f"P{number}", 1, [Plan("R", [Operation(name, 1)])]) for number, name in enumerate(uses)]
    shop = pack(Instance(cells=3, machines=[Machine("A", 90), Machine("B", 9), Machine("C", 9)], parts=parts))
    donor = np.array([3, 3, 3, 1, 2, 1, 2], np.int32)
    scattered = np.array([1, 2, 3, 1, 3, 3, 1], np.int32)
    assert grafted(shop, scattered, donor, 0.0).tolist() == [2, 2, 2, 1, 3, 3, 1]
    crowded = np.array([1, 2, 2, 1, 1, 2, 1], np.int32)
    assert grafted(shop, crowded, donor, 0.0).tolist() == [2, 2, 2, 1, 1, UNPLACED, 1]


def test_grafts_that_another_objective_cannot_use_are_reported_once_in_each_part_of_a_run(tmp_path):
    run = {"objective": "workload_imbalance", "options": {"grafts": 2}, "checkpoint": tmp_path / "run.json"}
    for generations in (2, 4):
        with pytest.warns(UserWarning, match="grafts is not used") as caught:
            solve(read("family-12"), generations=generations, seed=1, **run)
        assert len(caught) == 1
