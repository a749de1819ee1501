import pytest
from scipy.sparse import csr_array

from deap_cells import InputError, Instance, Machine, Operation, Part, Plan, read
from deap_cells.exact.programme import build_programme, coefficients
from tests.exact.cases import tiny_cases


def test_every_feasible_design_is_a_solution_at_its_own_cost():
    for shop, designs in tiny_cases():
        programme = build_programme(shop)
        rows = programme.rows
        matrix = csr_array(
            (rows.value, rows.column, rows.start), shape=(len(rows.lower), len(programme.cost))
        )
        for design in designs[:: len(designs) // 10 + 1]:
            values = programme.values(design)
            assert (values <= programme.upper).all(), shop.name
            assert (rows.lower <= matrix @ values).all() and (matrix @ values <= rows.upper + 1e-9).all()
            assert programme.cost @ values == pytest.approx(design.total_cost)
            assert programme.design(values) == design


def test_only_interchangeable_cells_are_closed_to_the_first_part():
    shop = read("moon-yi-7")
    assert (build_programme(shop).choice[0] >= 0).tolist() == [True, False, False]
    uneven = shop.replace(max_parts_per_cell=[3, 3, 2])
    assert (build_programme(uneven).choice[0] >= 0).tolist() == [True, False, True]


def test_the_size_is_known_beforehand():
    shop = read("family-120")
    assert 0.7 < len(build_programme(shop).rows.value) / coefficients(shop) <= 1


def test_too_large_a_programme_is_refused():
    with pytest.raises(InputError, match="coefficients, above the limit"):
        build_programme(read("family-120").replace(cells=10_000))


def test_too_many_copies_are_refused():
    part = Part("p", 1e9, [Plan("1", [Operation("saw", 1)])])
    shop = Instance(cells=1, machines=[Machine("saw", 1, capacity=1, max_per_cell=10**12)], parts=[part])
    with pytest.raises(InputError, match="machine 'saw': it may take over"):
        build_programme(shop)
