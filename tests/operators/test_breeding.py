import pytest

from deap_cells.operators.memetic.params import BREEDING, COST_BREEDING


@pytest.mark.parametrize(
    ("breeding", "parts", "expected"),
    [
        (COST_BREEDING, 250, [150, 300, 2400, 4800, 12_500]),
        (COST_BREEDING, 30, [150, 300, 2400, 2400, 2400]),
        (COST_BREEDING, 10_000, [30, 60, 4800, 9600, 240_000]),
        (BREEDING, 250, [150, 300, 1250, 1250, 1250]),
    ],
)
def test_sweeps_double_and_then_grow_with_the_generation_as_documented(breeding, parts, expected):
    assert [breeding.sweeps(generation, parts)[0] for generation in (0, 1, 20, 40, 1000)] == expected
