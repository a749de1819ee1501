import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import msgspec
import numpy as np
import pytest

from deap_cells import Design, generate, lower_bound, read, solve
from deap_cells.exact import choice
from deap_cells.exact.partition import generation
from deap_cells.exact.partition.formulation import Duals, Formulation
from deap_cells.exact.partition.tree import branch_and_price
from deap_cells.exact.partition.workers import Workers
from deap_cells.exact.solver import solve_exact
from deap_cells.exact.worker import Link, SolverError
from deap_cells.kernels.pricing import branching, walks
from deap_cells.model.precision import same_cost
from tests.exact.cases import borderline_cases, enumerated
from tests.shops import tiny_shop


def partitionable_shop(seed):
    shop = tiny_shop(seed, most_parts=6)
    parts = [msgspec.structs.replace(part, cell=None) for part in shop.parts]
    return shop.replace(parts=parts, max_machines_per_cell=None, max_parts_per_cell=max(1, *shop.cell_limits))


def crowded_shop(seed):
    """Its relaxation is often fractional, so that the tree must branch."""
    shop = generate(6, kind=["mixed", "tight"][seed % 2], cells=3, machines=9, seed=seed)
    parts = [
        msgspec.structs.replace(part, plans=part.plans[: 1 + number % 2])
        for number, part in enumerate(shop.parts)
    ]
    return shop.replace(parts=parts, max_parts_per_cell=2 + seed % 3)


def cases():
    """Each shop, its dearest design, and its optimum."""
    every = [*enumerated(partitionable_shop, 120), *enumerated(crowded_shop, 8), *borderline_cases()]
    return [
        (shop, designs[-1], designs[0]) for shop, designs in every if designs and designs[-1].machine_cost
    ]


class StopsAfter:
    def __init__(self, pauses):
        self.left = pauses

    def is_set(self):
        self.left -= 1
        return self.left < 0


def messages(shop, start, pauses=10**9, threads=1):
    heard = []
    try:
        link = Link(heard.append, StopsAfter(pauses))
        with ThreadPoolExecutor(1) as pool:
            pool.submit(
                branch_and_price, link, shop, floor=0.0, start=start.genes, seed=1, threads=threads
            ).result()
    except SolverError as error:
        assert str(error) == "cancelled"
    return heard


def check(shop, start, optimum, heard):
    """Returns whether it claims a proof."""
    best = start
    for kind, content in heard:
        if kind == "bound":
            assert content <= optimum.total_cost or same_cost(shop, content, optimum.total_cost), shop.name
        elif kind == "design":
            best = Design(shop, content)
            assert best.feasible, shop.name
        else:
            assert same_cost(shop, best.total_cost, optimum.total_cost), shop.name
    return ("proved", None) in heard


def test_no_bound_passes_the_enumerated_optimum_however_early_it_is_stopped():
    rng, proved, stopped_with_a_bound = random.Random(0), 0, 0
    for shop, start, optimum in cases():
        assert choice.can_partition(shop)
        proved += check(shop, start, optimum, messages(shop, start))
        heard = messages(shop, start, pauses=rng.randint(0, 30))
        stopped_with_a_bound += not check(shop, start, optimum, heard) and "bound" in dict(heard)
    assert proved > 0.9 * len(cases())
    assert stopped_with_a_bound > 20


def test_the_bound_holds_when_the_walks_find_nothing(monkeypatch):
    monkeypatch.setattr(generation, "walked_cells", lambda problem, starts, *_: starts)
    monkeypatch.setattr(
        "deap_cells.exact.partition.tree.GENERATION", generation.GenerationParams(early_rounds=1)
    )
    some = cases()[::2]
    assert sum(check(*case, messages(*case[:2])) for case in some) > 0.9 * len(some)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_the_enumerated_cell_of_least_value(seed, monkeypatch):
    monkeypatch.setattr("deap_cells.exact.partition.workers._NODES_AT_ONCE", 3)
    shop, rng = (
        generate(8, kind=["mixed", "tight"][seed % 2], cells=2, machines=7, seed=seed),
        np.random.default_rng(seed),
    )
    halved = [msgspec.structs.replace(it, capacity=it.capacity / 2, max_per_cell=3) for it in shop.machines]
    parts = [msgspec.structs.replace(part, plans=part.plans[:2]) for part in shop.parts]
    form = Formulation(shop.replace(parts=parts, machines=halved if seed % 3 else shop.machines))
    first = form.shop.first_plan.tolist()
    cells = np.array(
        list(itertools.product(*([-1, *range(*ends)] for ends in itertools.pairwise(first)))), np.int32
    )
    for least_parts, rules in itertools.product((1, 3), ((), ((0, 1, True), (2, 3, False), (1, 4, False)))):
        restrictions = form.root._replace(least_parts=least_parts, rules=rules)
        duals = Duals(rng.uniform(-1000, 12_000, 8), form.price * rng.choice([0, 0.5, 1, 1], 7), 0.0)
        problem = form.pricing(duals, restrictions)
        fits = (form.copies(cells) <= problem.most_copies).all(axis=1) & (
            (cells >= 0).sum(axis=1) <= problem.most_parts
        )
        least = form.values(cells[fits & restrictions.allow(cells)], duals).min(initial=1e6)
        for threads in (1, 3):
            searched = Workers(threads, map, lambda: None).search(problem, 8, 1e6, lambda *_: False)
            assert searched.least_value == pytest.approx(least)


@pytest.mark.parametrize("seed", range(4))
def test_it_proves_the_optimum_of_the_compact_programme(seed):
    shop = generate(11, kind=["mixed", "tight"][seed % 2], cells=3, machines=10, seed=seed)
    start = solve(shop, generations=0, seed=1).design
    assert check(shop, start, solve_exact(shop).design, messages(shop, start, threads=2))


def test_exact_proves_a_shop_beyond_the_compact_programme_and_bounds_one_that_is_cut_short():
    shop = generate(20, kind="mixed", cells=4, seed=1)
    start = solve(shop, generations=1, seed=1).design
    assert choice.pays_to_partition(shop)
    proved = solve_exact(shop, start=start)
    assert (proved.status, proved.stop_reason) == ("optimal", "proved optimal")
    assert proved.total_cost == solve(shop, generations=40, seed=1).total_cost
    cut_short = solve_exact(shop, start=start, time_limit=0.01)
    assert (cut_short.status, cut_short.stop_reason) == ("feasible", "time limit")
    assert lower_bound(shop) <= cut_short.lower_bound <= proved.total_cost


def test_it_abstains_from_features_that_it_does_not_hold():
    shop = read("family-30")
    pinned = [msgspec.structs.replace(shop.parts[0], cell=1), *shop.parts[1:]]
    assert choice.pays_to_partition(shop)
    for change in (
        {"move_cost": 1},
        {"max_machines_per_cell": 14},
        {"parts": pinned},
        {"max_parts_per_cell": [9, 9, 9, 8]},
    ):
        assert not choice.pays_to_partition(shop.replace(**change))


def test_the_warm_up_compiles_all_that_a_proof_needs():
    generation.warm_up_pricing()
    assert (len(walks._walk.signatures), len(branching._search.signatures)) == (1, 1)
    shop = generate(8, cells=3, seed=1)
    assert ("proved", None) in messages(shop, solve(shop, generations=0, seed=1).design)
    assert (len(walks._walk.signatures), len(branching._search.signatures)) == (1, 1)
