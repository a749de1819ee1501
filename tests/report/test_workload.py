from itertools import combinations, islice

from deap_cells import Design, Instance, Machine
from deap_cells.model.view import view_of
from deap_cells.model.workload import users
from deap_cells.report.designs.matrix import MOST_MARKS, before_and_after
from deap_cells.report.designs.summary import alternatives
from tests.report.samples import large_result, result_with_alternative, routed
from tests.shops import all_designs, published_design, tiny_shop


def extra_copies(design):
    return view_of(design).duplicates


def random_designs():
    return [design for seed in range(60) for design in islice(all_designs(tiny_shop(seed)), 0, 60, 7)]


def test_a_copy_bought_for_one_small_part_comes_first():
    instance = Instance(
        cells=2,
        machines=[Machine("lathe", 700, capacity=100, max_per_cell=2), Machine("mill", 50)],
        parts=[
            routed("shaft", 90, {"lathe": 1}),
            routed("hub", 25, {"lathe": 1}),
            routed("ring", 5, {"lathe": 1}),
            routed("pin", 4, {"lathe": 1, "mill": 1}, {"mill": 3}),
        ],
    )
    assert extra_copies(Design(instance, [1, 1, 1, 2])) == [
        ("lathe", 2, 1, "independence", 4, 0.04, 700, ["pin"], ["pin"], 4),
        ("lathe", 1, 1, "capacity", 20, 0.2, 700, ["hub"], [], 0),
    ]


def test_every_copy_beyond_a_types_first_is_explained():
    for design in random_designs():
        assert sum(extra.copies for extra in extra_copies(design)) == sum(design.copies.values()) - len(
            design.copies
        )


def test_the_parts_that_force_a_last_copy_are_the_fewest_that_free_it():
    checked = 0
    for design in random_designs():
        for extra in extra_copies(design):
            if extra.reason != "capacity" or extra.utilisation == 1:
                continue
            loads = {user.part.id: user.load for user in users(design)[extra.cell, extra.machine]}
            enough = [
                set(gone)
                for size in range(len(loads) + 1)
                for gone in combinations(loads, size)
                if sum(loads[part] for part in gone) >= extra.load - 1e-9
            ]
            assert set(extra.parts) in enough
            assert len(extra.parts) == len(enough[0])
            checked += 1
    assert checked > 20


def test_flows_add_the_volumes_of_consecutive_machines():
    instance = Instance(
        cells=2,
        machines=[Machine(name, 1) for name in "xyz"],
        parts=[routed("a", 10, dict.fromkeys("xyz", 1)), routed("b", 3, dict.fromkeys("yz", 1))],
    )
    assert [cell.flows for cell in view_of(Design(instance, [2, 2])).cells] == [
        [],
        [("y", "z", 13), ("x", "y", 10)],
    ]


def test_both_matrices_mark_the_chosen_plans_and_no_mark_leaves_its_cell():
    design = published_design("table 3")
    pairs = zip(design.instance.parts, design.plans, strict=True)
    visits = {(part.id, step.machine) for part, plan in pairs for step in plan.operations}
    before, after = before_and_after(view_of(design))
    for grid in (before, after):
        places = [place for kind in grid.marks.values() for place in kind]
        assert {(grid.part_labels[row], grid.machine_labels[column]) for column, row in places} == visits
    for column, row in places:
        assert any(0 <= column - x < wide and 0 <= row - y < high for _, x, y, wide, high in after.blocks)
    assert (before.columns, after.columns) == (10, 21)
    assert len({column for column, _ in after.marks["duplicate"]}) == 11


def test_a_large_matrix_is_bounded():
    _, after = before_and_after(view_of(large_result(1000, 30).design))
    assert (after.columns, after.rows, after.part_labels) == (MOST_MARKS, MOST_MARKS, [])


def test_renumbered_cells_are_no_difference():
    result = result_with_alternative()
    assert alternatives(result, view_of(result.design))[0][1:] == ([], ["3", "6"])
