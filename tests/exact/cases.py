"""Shops and enumerated answers that the tests of the exact methods share."""

import gc
import random
from functools import cache

from deap_cells import Instance, Machine, Operation, Part, Plan
from tests.shops import all_designs, tiny_shop


def borderline_shop(seed):
    """Loads that miss or pass a capacity by about a solver's tolerance, in very large or small units."""
    rng = random.Random(seed)
    capacity, money = rng.choice([1e-6, 1, 1e3, 1e9]), rng.choice([1e-7, 1, 1e8])

    def nudged(*values):
        return rng.choice(values) * (1 + rng.choice([0, 0, 0, 5e-10, -5e-10, 3e-9, 1e-7, 5e-7, 1e-6, 3e-6]))

    def plan(name):
        steps = [
            Operation(
                rng.choice("AB"), capacity * nudged(0.5, 0.5, 0.25, 1 / 3, 1, 1e-8), money * rng.randint(1, 9)
            )
            for _ in range(rng.randint(1, 2))
        ]
        return Plan(name, steps)

    machines = [
        Machine(name, money * rng.choice([10, 20, 1e5]), capacity, rng.randint(1, 2), rng.choice([0, 0, 1]))
        for name in "AB"
    ]
    parts = [Part(name, 1, [plan(route) for route in "xy"[: rng.randint(1, 2)]]) for name in "pqrs"]
    return Instance(name=f"borderline-{seed}", cells=2, machines=machines, parts=parts)


@cache
def enumerated(make, seeds):
    """Each shop with its feasible designs, cheapest first, under every numbering of cells."""
    shops = map(make, range(seeds))
    feasible = ((shop, [design for design in all_designs(shop) if design.feasible]) for shop in shops)
    cases = [(shop, sorted(designs, key=lambda design: design.total_cost)) for shop, designs in feasible]
    gc.freeze()  # They live on, and every later collection would go through them.
    return cases


def tiny_cases():
    return enumerated(tiny_shop, 300)


def borderline_cases():
    return enumerated(borderline_shop, 100)
