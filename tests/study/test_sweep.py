import pytest

from deap_cells import Design, InputError, Instance, Machine, Result
from deap_cells.io.result_json import result_from_document
from deap_cells.model.result import Interrupted
from deap_cells.report.designs.files import ResultReport
from deap_cells.solving.sweeps.document import sweep_from_document
from deap_cells.solving.sweeps.sweep import pooled_shop, sweep_cells
from deap_cells.storage import documents
from tests.report.samples import by_enumeration, routed, saw_shops, saw_sweep
from tests.shops import enumerated_optimum, tiny_shop


def saved(sweep):
    return documents.parse(documents.render(ResultReport(sweep).document()).encode())


def test_each_count_is_priced_against_the_pooled_shop():
    sweep = saw_sweep()
    assert [result.total_cost for result in sweep.results] == [None, 2160, 3160, 4160]
    assert sweep.pooled.total_cost == 2160
    assert [sweep.price_of_independence(result) for result in sweep.results] == [None, 0, 1000, 2000]
    assert sweep.best.instance.cells == 2


def test_of_equal_costs_the_best_fills_most_cells():
    parts = [routed("a", 1, {"saw": 1}), routed("b", 1, {"mill": 1})]
    shop = Instance(cells=1, machines=[Machine("saw", 5), Machine("mill", 5)], parts=parts)
    shops = [shop, *(shop.replace(cells=cells, max_parts_per_cell=1) for cells in (2, 3))]
    assert sweep_cells(shops, by_enumeration).best.instance.cells == 2


def test_pooling_never_costs_more_than_cells():
    optima = [(enumerated_optimum(shop), shop) for shop in (tiny_shop(seed, 4) for seed in range(60))]
    solvable = [(cost, shop) for cost, shop in optima if cost is not None]
    assert len(solvable) > 15
    for cost, shop in solvable:
        assert enumerated_optimum(pooled_shop(shop)) <= cost + 1e-9


def test_a_poor_pooled_search_takes_the_plans_of_a_better_design():
    shop = Instance(cells=2, machines=[Machine("saw", 5)], parts=[routed("a", 1, {"saw": 1}, {"saw": 9})])

    def solve(instance):
        return Result.of_design(Design(instance, [2]), 0, "poor")

    assert solve(pooled_shop(shop)).total_cost == 14
    assert sweep_cells([shop], solve).pooled.total_cost == 6


@pytest.mark.parametrize(("with_result", "kept"), [(True, [1, 2, 3]), (False, [1, 2])])
def test_an_interruption_keeps_what_was_done(with_result, kept):
    def solve(instance):
        if instance.cells == 3:
            raise Interrupted(by_enumeration(instance)) if with_result else KeyboardInterrupt
        return by_enumeration(instance)

    with pytest.raises(KeyboardInterrupt) as stop:
        sweep_cells(saw_shops(), solve)
    sweep = sweep_from_document(saved(stop.value.result))
    assert [result.instance.cells for result in sweep.results] == kept
    assert sweep.interrupted
    assert sweep.pooled is None


def test_an_interruption_with_nothing_to_keep_is_raised():
    def solve(instance):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep_cells(saw_shops(), solve)


@pytest.mark.parametrize("shops", [[], [tiny_shop(1), tiny_shop(2)]])
def test_a_sweep_is_of_one_shop(shops):
    with pytest.raises(InputError, match="same parts and machines"):
        sweep_cells(shops, by_enumeration)


def test_the_document_opens_as_the_sweep_and_as_its_best_result():
    sweep = saw_sweep()
    assert sweep_from_document(saved(sweep)) == sweep
    assert result_from_document(saved(sweep)) == sweep.best


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "sweep format 2"),
        ({"results": []}, "no results"),
        ({"results": [{}]}, r"results\[0\]"),
    ],
)
def test_a_bad_document_is_refused(change, message):
    document = saved(saw_sweep())
    document["sweep"] |= change
    with pytest.raises(InputError, match=message):
        sweep_from_document(document)
