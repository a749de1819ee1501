import random
from statistics import mean

import pytest

from deap_cells import InputError, read
from deap_cells.solving.generator import KINDS, Blueprint, Kind, generate, plant


def profile(shop):
    plans = [plan for part in shop.parts for plan in part.plans]
    return {
        "plans": len(plans) / len(shop.parts),
        "operations": mean(len(plan.operations) for plan in plans),
        "time": mean(step.time for plan in plans for step in plan.operations),
        "volume": mean(part.volume for part in shop.parts),
        "price": mean(machine.cost for machine in shop.machines),
        "cells": shop.cells,
        "machines": len(shop.machines),
        "limit": shop.max_parts_per_cell,
    }


def test_the_planted_design_is_feasible_whatever_the_recipe():
    rng = random.Random(0)
    for seed in range(150):
        kind = Kind(rng.choice([0, 0.15, 1]), rng.choice([0, 0.05, 2]), rng.random() < 0.5)
        sizes = rng.choice([1, 2, 7, 40]), rng.choice([1, 3, 9]), rng.choice([1, 5, 30])
        assert plant(Blueprint("shop", *sizes, kind, seed)).violations == ()


@pytest.mark.parametrize("kind", KINDS)
def test_generate_returns_the_planted_shop(kind):
    shop = generate(50, kind=kind, cells=4, machines=17, seed=5)
    assert (shop == plant(Blueprint(shop.name, 50, 4, 17, KINDS[kind], 5)).instance) != shop.allows_moves
    assert shop.parts != generate(50, kind=kind, cells=4, machines=17, seed=6).parts


@pytest.mark.parametrize("name", ["family-500", "mixed-250", "tight-250"])
def test_a_preset_resembles_the_bundled_shops(name):
    kind, parts = name.split("-")
    assert profile(generate(int(parts), kind=kind)) == pytest.approx(profile(read(name)), rel=0.15)


def test_slack_sets_the_planted_designs_peak_utilisation():
    design = plant(Blueprint("shop", 100, 5, 20, Kind(0.15, 0.25, False), 0))
    assert design.machines_frame()["utilisation"].max() == pytest.approx(1 / 1.25, abs=1e-3)


def test_mixing_blurs_the_families():
    copies = [
        sum(plant(Blueprint("shop", 200, 8, 60, Kind(mixing, 0.3, False), 0)).copies.values())
        for mixing in (0, 0.15, 0.5)
    ]
    assert copies[0] <= 8 * 9 < copies[1] < copies[2]


def test_a_tight_shop_has_far_less_capacity():
    family, tight = (
        sum(one.capacity for one in generate(200, kind=kind).machines) for kind in ("family", "tight")
    )
    assert tight < family / 2


@pytest.mark.parametrize(
    "option",
    [
        {"parts": 0},
        {"parts": 10**9},
        {"kind": "loose"},
        {"cells": 0},
        {"machines": 0},
        {"mixing": 2},
        {"slack": -1},
        {"seed": -1},
    ],
)
def test_bad_options_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        generate(**{"parts": 10} | option)
