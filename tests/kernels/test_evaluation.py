import random

import pytest

from deap_cells import Design, Evaluator, Instance, Machine, Operation, Part, Plan, read
from deap_cells.kernels.annealing.annealer import construct
from deap_cells.kernels.packing import pack
from deap_cells.model.objectives import OBJECTIVES
from tests.shops import PUBLISHED, all_designs, published_design, tiny_shop


@pytest.mark.parametrize("table", PUBLISHED)
def test_published_costs(table):
    design = published_design(table)
    assert Evaluator(design.instance)(design.genes) == (PUBLISHED[table][1],)


def test_agrees_with_the_model_on_every_design_of_tiny_shops():
    feasible = infeasible = 0
    for seed in range(150):
        instance = tiny_shop(seed, most_parts=4)
        evaluate = Evaluator(instance, list(OBJECTIVES))
        good, bad = [], []
        for design in all_designs(instance):
            values = evaluate(design.genes)
            assert evaluate.feasible(design.genes) == design.feasible, (seed, design.genes)
            (good if design.feasible else bad).append(values)
            if design.feasible:
                assert values == pytest.approx([objective(design) for objective in OBJECTIVES.values()])
        if good and bad:
            assert max(map(max, good)) < min(map(min, bad))
        feasible, infeasible = feasible + len(good), infeasible + len(bad)
    assert min(feasible, infeasible) > 1000


def test_agrees_with_the_model_on_a_large_shop():
    instance = read("mixed-250")
    evaluate, rng = Evaluator(instance), random.Random(1)
    for _ in range(5):
        genes = [rng.randint(1, bound) for bound in instance.gene_bounds]
        assert evaluate.feasible(genes) == Design(instance, genes).feasible
        genes = construct(pack(instance), rng.randrange(100)).tolist()
        assert evaluate.cost_and_violation(genes) == (Design(instance, genes).total_cost, 0)


@pytest.mark.parametrize(("excess", "feasible"), [(0, True), (1e-10, True), (1e-8, False)])
def test_capacity_tolerance(excess, feasible):
    parts = [Part(str(n), 1 + excess, [Plan("1", [Operation("M", 0.1)])]) for n in range(3)]
    instance = Instance(cells=1, machines=[Machine("M", 1, capacity=0.3)], parts=parts)
    assert Evaluator(instance).feasible([1, 1, 1]) == feasible


@pytest.mark.parametrize("genes", [[1] * 6, [1] * 8, [0] + [1] * 6, [4] + [1] * 6, [-2] * 7, [1.5] * 7])
def test_genes_that_do_not_fit_are_refused(genes):
    with pytest.raises(ValueError, match="gene"):
        Evaluator(read("moon-yi-7"))(genes)
