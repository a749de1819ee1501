import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import linprog

from deap_cells import Instance, Machine, Operation, Part, Plan, read
from deap_cells.bounds.cheap import lower_bound
from deap_cells.bounds.minimums import minimums
from deap_cells.bounds.pooled import common_divisor
from deap_cells.bounds.splits import split_bound
from deap_cells.io.bundled import reference_costs
from deap_cells.solving.generator import generate
from tests.exact.cases import borderline_cases, tiny_cases
from tests.shops import enumerated_optimum


@pytest.mark.parametrize("cases", [tiny_cases, borderline_cases])
def test_no_feasible_design_is_below_the_bound(cases):
    for shop, designs in cases():
        assert 0 <= lower_bound(shop) < np.inf
        if designs:
            assert lower_bound(shop) <= designs[0].total_cost * (1 + 1e-12), shop.name


def test_no_feasible_design_holds_fewer_than_the_least_copies():
    for shop, designs in tiny_cases():
        for machine, least in zip(shop.machines, minimums(shop).copies, strict=True):
            assert all(design.copies.get(machine.id, 0) >= least for design in designs), shop.name


@pytest.mark.parametrize("name", reference_costs())
def test_the_bound_is_near_each_reference_cost_and_meets_the_papers(name):
    share = lower_bound(read(name)) / reference_costs()[name]
    assert share == 1 if name.startswith("moon-yi") else 0.7 < share < 1


@pytest.mark.parametrize("seed", range(5))
def test_the_split_bound_is_the_optimum_when_only_size_binds(seed):
    shop = generate(4, cells=2 + seed % 2, machines=12, slack=100, seed=seed)
    shop = shop.replace(machines=[Machine(machine.id, machine.cost) for machine in shop.machines])
    assert split_bound(shop) == enumerated_optimum(shop)


def test_the_bound_nearly_reaches_the_pooled_linear_programme():
    shop = read("tight-60")
    needs = [(part, shop.needs(part, plan)) for part in shop.parts for plan in part.plans]
    by_load = [[need.loads.get(one.id, 0) / one.capacity for _, need in needs] for one in shop.machines]
    by_users = [
        [(one.id in need.loads) / shop.max_parts_per_cell for _, need in needs] for one in shop.machines
    ]
    copies = -np.eye(len(shop.machines))
    pooled = linprog(
        [need.cost for _, need in needs] + [one.cost for one in shop.machines],
        A_ub=np.block([[np.array(by_load), copies], [np.array(by_users), copies]]),
        b_ub=np.zeros(2 * len(copies)),
        A_eq=[[owner is part for owner, _ in needs] + [0] * len(copies) for part in shop.parts],
        b_eq=np.ones(len(shop.parts)),
        bounds=[(0, float(fits)) for fits in np.max(by_load, axis=0) <= 1]
        + [(least, None) for least in minimums(shop).copies],
    )
    assert lower_bound(shop) == pytest.approx(pooled.fun, rel=1e-3)


def test_a_shop_with_no_machines_costs_nothing():
    assert (
        lower_bound(Instance(cells=2, machines=[], parts=[Part("p", 1, [Plan("a", []), Plan("b", [])])])) == 0
    )


def test_owned_copies_are_free_and_pins_force_copies():
    parts = [Part(f"p{cell}", 1, [Plan("1", [Operation("saw", 2)])], cell=cell) for cell in (1, 2, 3)]
    assert lower_bound(Instance(cells=3, machines=[Machine("saw", 100, owned=1)], parts=parts)) == 206


@pytest.mark.parametrize(
    ("costs", "divisor"), [([0, 40, 100], 20), ([7.5, 0.1], 0.1), ([1, 1 / 3], 0), ([1e20], 0)]
)
def test_common_divisor(costs, divisor):
    assert common_divisor(np.array(costs, float)) == divisor


def test_the_bound_and_the_diagnosis_load_only_numpy():
    script = (
        "import sys, deap_cells.bounds.pooled, deap_cells.bounds.diagnosis;"
        "print({'scipy', 'highspy', 'pandas', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
