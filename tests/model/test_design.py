import pickle

import numpy as np
import pytest

import deap_cells
from deap_cells import Design, InputError, Instance, Machine, Operation, Part, Plan
from deap_cells.model.genes import decode_gene, encode_gene
from deap_cells.model.objectives import OBJECTIVES
from tests.shops import PUBLISHED, published_design


def shop(lathe=None, pin=None, **limits):
    """Parts a, b and c put 60, 90 and 30 on the lathe. Part c also puts 20 on the saw."""
    machines = [
        Machine("lathe", 1000, 100, **{"max_per_cell": 2, "owned": 1} | (lathe or {})),
        Machine("saw", 50),
    ]
    parts = [
        Part("a", 10, [Plan("1", [Operation("lathe", 6)])], cell=pin),
        Part("b", 10, [Plan("1", [Operation("lathe", 9)])]),
        Part("c", 10, [Plan("1", [Operation("lathe", 3), Operation("saw", 2)])]),
    ]
    return Instance(cells=2, machines=machines, parts=parts, **limits)


@pytest.mark.parametrize("table", PUBLISHED)
def test_published_designs_have_the_published_costs_and_machines(table):
    _, cost, _, machines = PUBLISHED[table]
    design = published_design(table)
    assert design.feasible
    assert design.total_cost == cost
    assert [" ".join(use.machine for use in cell.machines) for cell in design.cells] == machines


def test_the_papers_decoding_example():
    genes, pairs = [5, 2, 7, 1, 6], [(2, 1), (1, 2), (2, 3), (1, 1), (2, 2)]
    pairs = [(plan - 1, cell - 1) for plan, cell in pairs]
    assert [decode_gene(gene, 4) for gene in genes] == pairs
    assert [encode_gene(plan, cell, 4) for plan, cell in pairs] == genes


def test_copies_purchases_and_objectives_of_a_worked_example():
    design = Design(shop(), [1, 1, 2])
    assert (design.copies, design.purchases) == ({"lathe": 3, "saw": 1}, {"lathe": 2, "saw": 1})
    assert {name: objective(design) for name, objective in OBJECTIVES.items()} == {
        "total_cost": 2250,
        "processing_cost": 200,
        "machine_cost": 2050,
        "move_cost": 0,
        "moves": 0,
        "machines": 4,
        "largest_cell": 2,
        "workload_imbalance": (150 - 50) / 100,
        "peak_utilisation": 0.75,
    }


def test_objectives_of_a_shop_with_no_load():
    design = Design(Instance(cells=2, machines=[], parts=[Part("a", 1, [Plan("1", [])])]), [1])
    assert [name for name, objective in OBJECTIVES.items() if objective(design)] == ["largest_cell"]


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"pin": 2}, "Part a is pinned to cell 2, but is in cell 1"),
        ({"max_parts_per_cell": [1, 2]}, "Cell 1 holds 2 parts, above its limit of 1"),
        ({"min_parts_per_cell": 2}, "Cell 2 holds 1 part, below the minimum of 2"),
        ({"max_machines_per_cell": 1}, "Cell 1 needs 2 machines"),
        ({"lathe": {"max_per_cell": 1}}, "Cell 1 puts a load of 150 on machine lathe"),
        ({"lathe": {"max_total": 2}}, "The plant needs 3 copies of machine lathe"),
    ],
)
def test_each_broken_limit_is_named(limits, words):
    design = Design(shop(**limits), [1, 1, 2])
    assert not design.feasible
    assert words in design.violations[0]
    assert "INFEASIBLE" in repr(design)


def test_equality_is_blind_to_cell_numbers():
    assert len({Design(shop(), genes) for genes in ([1, 1, 2], [2, 2, 1], [1, 2, 2])}) == 2
    assert Design(shop(), [1, 1, 2]) != Design(shop(pin=1), [1, 1, 2])


@pytest.mark.parametrize(("genes", "message"), [([1, 1], "2 genes for 3 parts"), ([1, 3, 1], "'b': gene 3")])
def test_bad_genes_are_refused(genes, message):
    with pytest.raises(InputError, match=message):
        Design(shop(), genes)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ([], "'c' is not assigned"),
        ([("a", "1", 1)], "'a': is assigned twice"),
        ([("z", "1", 1)], "'z': is not in the instance"),
        ([("c", "9", 1)], "has no plan '9'"),
        ([("c", "1", 3)], "the last cell is 2"),
    ],
)
def test_bad_assignments_are_refused(last, message):
    with pytest.raises(InputError, match=message):
        Design.from_assignments(shop(), [("a", "1", 1), ("b", "1", 1), *last])


def test_it_prints_its_cells():
    assert str(Design(shop(), [1, 1, 2])).splitlines() == [
        "Design of 'shop': cost 2,250, feasible",
        "cell 1: parts a(1) b(1); machines lathe(x2)",
        "cell 2: parts c(1); machines lathe saw",
    ]


def test_it_survives_pickling_and_frames():
    design = published_design("table 3")
    assert pickle.loads(pickle.dumps(design)).genes == design.genes
    assert Design.from_frame(design.instance, design.to_frame()[::-1]).genes == design.genes
    assert design.machines_frame().groupby("cell")["copies"].sum().tolist() == [7, 7, 7]


def test_whole_numbers_held_as_floats_are_genes():
    shop, genes = deap_cells.read("moon-yi-7"), [1, 2, 1, 2, 1, 2, 1]
    floats, evaluate = np.array(genes, float), deap_cells.Evaluator(deap_cells.read("moon-yi-7"))
    assert evaluate(floats) == deap_cells.Evaluator(shop)(genes)
    assert repr(deap_cells.Design(shop, floats).genes) == repr(tuple(genes))
    assert repr(list(deap_cells.Individual(floats, shop.gene_bounds))) == repr(genes)
    for wrong in (1.5, float("nan"), float("inf"), "1", None):
        for use in (evaluate, deap_cells.Individual, lambda it: deap_cells.Design(shop, it)):
            with pytest.raises(ValueError, match="whole"):
                use([wrong, *genes[1:]])


def test_a_record_is_replaced_and_the_shop_checks_it():
    shop = deap_cells.read("moon-yi-7")
    part, machine = shop.parts[0], shop.machines[0]
    assert part.replace(plans=[part.plans[0].replace(id="new")]).plans == (
        deap_cells.Plan("new", part.plans[0].operations),
    )
    with pytest.raises(deap_cells.InputError, match="field 'price'"):
        machine.replace(price=1)
    with pytest.raises(deap_cells.InputError, match="cost"):
        shop.replace(machines=[machine.replace(cost=-1), *shop.machines[1:]])
