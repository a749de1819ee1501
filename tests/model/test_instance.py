import math
import pickle

import pytest

from deap_cells import InputError, Instance, Machine, Operation, Part, Plan, read
from tests.shops import tiny_shop


def shop(machine=None, part=None, operation=None, **fields):
    step = Operation(**{"machine": "lathe", "time": 2} | (operation or {}))
    machines = [Machine(**{"id": "lathe", "cost": 100} | (machine or {}))]
    parts = [Part(**{"id": "shaft", "volume": 80, "plans": [Plan("1", [step])]} | (part or {}))]
    return Instance(**{"cells": 2, "machines": machines, "parts": parts} | fields)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cells": 0}, "cells must be a whole number of at least 1"),
        ({"cells": True}, "cells must be a whole number"),
        ({"cells": 10**6}, "above the limit"),
        ({"parts": []}, "there are no parts"),
        ({"max_parts_per_cell": [1]}, "for 2 cells"),
        ({"max_parts_per_cell": [1, -1]}, "max_parts_per_cell of cell 2"),
        ({"min_parts_per_cell": 0.5}, "min_parts_per_cell"),
        ({"max_machines_per_cell": 0}, "max_machines_per_cell"),
        ({"machines": [Machine("lathe", 1)] * 2}, "machine number 2: duplicate id 'lathe'"),
        ({"machine": {"cost": -1}}, "machine 'lathe': cost"),
        ({"machine": {"capacity": 0}}, "machine 'lathe': capacity"),
        ({"machine": {"owned": 1.5}}, "machine 'lathe': owned"),
        ({"part": {"id": 7}}, "id must be non-empty text"),
        ({"part": {"volume": math.nan}}, "part 'shaft': volume"),
        ({"part": {"batch_size": 0}}, "part 'shaft': batch_size"),
        ({"part": {"cell": 3}}, "pinned to cell 3, but the last cell is 2"),
        ({"part": {"plans": []}}, "part 'shaft': has no plan"),
        ({"part": {"plans": [Plan("1", [])] * 2}}, "plan number 2: duplicate id"),
        ({"operation": {"machine": "lath"}}, "operation 1: unknown machine 'lath'; did you mean 'lathe'"),
        ({"operation": {"time": math.inf}}, "part 'shaft': plan '1', operation 1: time"),
        ({"operation": {"setup": -1}}, "operation 1: setup"),
        ({"operation": {"cost": "3"}}, "operation 1: cost"),
    ],
)
def test_a_broken_rule_is_named_with_its_place(changes, message):
    with pytest.raises(InputError, match=message):
        shop(**changes)


def test_an_instance_cannot_change_and_a_copy_is_validated():
    instance = shop()
    assert isinstance(instance.parts[0].plans[0].operations, tuple)
    with pytest.raises(AttributeError):
        instance.cells = 3
    with pytest.raises(InputError, match="cells"):
        instance.replace(cells=0)


def test_needs_follow_the_definition():
    steps = [Operation("lathe", 2, setup=5), Operation("lathe", 1, cost=7)]
    instance = shop({"rate": 3}, {"volume": 10, "batch_size": 4, "plans": [Plan("1", steps)]})
    needs = instance.needs(instance.parts[0], instance.parts[0].plans[0])
    assert needs.loads == {"lathe": 10 * 2 + 3 * 5 + 10 * 1}
    assert needs.cost == (10 * 2 + 3 * 5) * 3 + 10 * 7


@pytest.mark.parametrize(("load", "copies"), [(0, 1), (100, 1), (100 + 1e-8, 1), (100.001, 2), (250, 3)])
def test_copies_for_a_load(load, copies):
    assert Machine("lathe", 1, capacity=100).copies_for(load) == copies


def test_it_prints_its_sizes():
    assert repr(shop()) == "<Instance 'shop': 1 part, 1 plan, 1 machine type, 2 cells>"


def test_the_fingerprint_sees_the_data_and_not_the_name():
    assert shop().fingerprint == shop({"cost": 100.0}, name="other").fingerprint
    assert shop().fingerprint != shop({"cost": 101}).fingerprint


def test_it_survives_pickling_and_frames():
    for instance in [read("moon-yi-15"), *map(tiny_shop, range(40))]:
        assert pickle.loads(pickle.dumps(instance)) == instance
        assert Instance.from_frames(**instance.to_frames()) == instance


def test_frames_without_a_column_are_refused():
    frames = shop().to_frames()
    with pytest.raises(InputError, match="operations: has no column 'plan'"):
        Instance.from_frames(**frames | {"operations": frames["operations"].drop(columns="plan")})
