import random

import pytest

from deap_cells import Instance, Machine, Operation, Part, Plan, read
from deap_cells.exact.front import exact_front
from tests.exact.cases import borderline_cases, enumerated, tiny_cases


def trade_off_shop(seed):
    """Each part is slow on a shared machine, or fast on one of its own."""
    rng = random.Random(seed)
    machines = [Machine(name, rng.choice([10, 10, 25, 100 / 3, 70])) for name in ["shared", *"pqrs"]]
    parts = [
        Part(
            name,
            rng.randint(1, 9),
            [Plan("slow", [Operation("shared", 5)]), Plan("fast", [Operation(name, 1)])],
        )
        for name in "pqrs"
    ]
    return Instance(name=f"trade-off-{seed}", cells=2, max_parts_per_cell=3, machines=machines, parts=parts)


def trade_off_cases():
    return enumerated(trade_off_shop, 12)


def point(design):
    return tuple(float(f"{cost:.10g}") for cost in (design.processing_cost, design.machine_cost))


def true_front(designs):
    front = []
    for processing, machines in sorted(map(point, designs)):
        if not front or machines < front[-1][1]:
            front.append((processing, machines))
    return front


@pytest.mark.parametrize("cases", [tiny_cases, borderline_cases, trade_off_cases])
def test_the_front_agrees_with_enumeration(cases):
    sizes = set()
    for shop, designs in cases():
        front = exact_front(shop)
        assert not front.cut_short
        assert all(design.feasible for design in front.designs)
        assert list(map(point, front.designs)) == true_front(designs), shop.name
        sizes.add(len(front.designs))
    assert max(sizes) >= (5 if cases is trade_off_cases else 2)


def test_a_front_cut_short_is_not_called_complete():
    assert exact_front(read("family-120"), time_limit=0.1).cut_short == "time limit"
