import pytest

from deap_cells import Instance, Machine, Operation, Part, Plan
from deap_cells.bounds.diagnosis import MAX_CAUSES, diagnose
from tests.exact.cases import borderline_cases, tiny_cases
from tests.shops import enumerated_optimum


def part(name, *plans, cell=None):
    """Each plan is a dict of loads by machine."""
    routes = [
        Plan(str(number), [Operation(*step) for step in plan.items()]) for number, plan in enumerate(plans, 1)
    ]
    return Part(name, 1, routes, cell=cell)


def shop(parts, cells=2, lathe=None, **limits):
    machines = [Machine("Lathe", 1, 2500, **lathe or {}), Machine("Saw", 1, 100)]
    return Instance(cells=cells, machines=machines, parts=parts, **limits)


def on_lathe(load, count, cell=None):
    return [part(f"{cell}-{number}", {"Lathe": load}, cell=cell) for number in range(count)]


CASES = {
    "Part 17 needs 2,600 on machine Lathe in every plan, and one copy offers 2,500: allow 2 per cell": shop(
        [part("17", {"Lathe": 2600}, {"Saw": 1, "Lathe": 2700})]
    ),
    "needs 2,500.0001 on machine Lathe in every plan, and one copy offers 2,500:": shop(
        on_lathe(2500.0001, 1)
    ),
    "Plan 2 needs 250 on machine Saw, and one copy offers 100: allow 3 per cell": shop(
        [part("17", {"Lathe": 2600}, {"Saw": 250})]
    ),
    "Plan 1 needs 2 machines, and a cell may hold 1: allow 2 machines per cell": shop(
        [part("17", {"Lathe": 1, "Saw": 1})], max_machines_per_cell=1
    ),
    "no copy is allowed: allow 1 in the plant": shop(on_lathe(0, 1), lathe={"max_total": 0}),
    "at least 6,000, and 2 cells with 1 copy each can carry 5,000: allow 2 per cell": shop(on_lathe(1200, 5)),
    "3 parts that each take over half of the 2,500 that a cell offers": shop(on_lathe(1300, 3)),
    "at least 3,000 at 2,500 a copy, which takes 2 copies, and the plant may hold 1": shop(
        on_lathe(1000, 3), lathe={"max_total": 1}
    ),
    "2 parts that must spread over 2 cells": shop(
        on_lathe(1, 2), lathe={"max_total": 1}, min_parts_per_cell=1
    ),
    "needed by parts pinned to 2 cells": shop(on_lathe(1, 1, 1) + on_lathe(1, 1, 2), lathe={"max_total": 1}),
    "5 parts, and room for 4 in 2 cells: allow 3 parts per cell": shop(on_lathe(1, 5), max_parts_per_cell=2),
    "the shop has 3: lower the minimum to 1": shop(on_lathe(1, 3), min_parts_per_cell=2),
    "Cell 2 may hold 1 part, and every cell must hold 2": shop(
        on_lathe(1, 4), min_parts_per_cell=2, max_parts_per_cell=[3, 1]
    ),
    "Cell 2 has 3 pinned parts, and may hold 2: unpin 1": shop(on_lathe(1, 3, 2), max_parts_per_cell=2),
    "The pins leave 0 parts free, and it takes 1": shop(on_lathe(1, 2, 1), min_parts_per_cell=1),
    "The parts pinned to cell 2 need 3,000 on machine Lathe": shop(on_lathe(1000, 3, 2)),
    "The parts pinned to cell 1 need 2 machines": shop(
        [*on_lathe(1, 1, 1), part("b", {"Saw": 1}, cell=1)], max_machines_per_cell=1
    ),
    "needs at least 3 machines, and has room for 2 in 2 cells": shop(
        [*on_lathe(1000, 3), part("b", {"Saw": 1})], max_machines_per_cell=1
    ),
}


@pytest.mark.parametrize("words", CASES)
def test_each_cause_is_named(words):
    assert enumerated_optimum(CASES[words]) is None
    (cause,) = diagnose(CASES[words])
    assert words in cause


def test_a_feasible_shop_has_no_cause_and_most_others_have_one():
    explained = []
    for instance, designs in tiny_cases() + borderline_cases():
        if designs:
            assert diagnose(instance) == (), instance.name
        else:
            explained.append(bool(diagnose(instance)))
    assert sum(explained) > 0.8 * len(explained) > 50


def test_loads_within_the_tolerance_of_every_copy_are_feasible():
    assert diagnose(shop(on_lathe(2500 * (1 + 9e-10), 5), cells=5)) == ()


def test_the_list_is_capped():
    assert len(diagnose(shop(on_lathe(9999, 50)))) == MAX_CAUSES
