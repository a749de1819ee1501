import pytest

from deap_cells import Design, Instance, Machine, Operation, Part, Plan, read
from deap_cells.bounds.cheap import lower_bound
from deap_cells.exact import solver
from deap_cells.exact.solver import solve_exact
from deap_cells.model.precision import same_cost
from deap_cells.model.result import Interrupted
from deap_cells.solving.generator import KINDS, Blueprint, plant
from tests.exact.cases import borderline_cases, tiny_cases
from tests.shops import published_design


@pytest.fixture
def unaided(monkeypatch):
    """Leave every proof to the programme: the bound and the diagnosis settle most small shops."""
    monkeypatch.setattr(solver, "lower_bound", lambda instance: 0.0)
    monkeypatch.setattr(solver, "diagnose", lambda instance: ())


def check_against(result, designs):
    if designs:
        assert (result.status, result.stop_reason) == ("optimal", "proved optimal"), result
        assert same_cost(result.instance, result.total_cost, designs[0].total_cost), result
    else:
        assert (result.status, result.stop_reason) == ("infeasible", "proved infeasible"), result


@pytest.mark.parametrize(
    ("name", "cost"), [("moon-yi-7", 8120), ("moon-yi-10", 10720), ("moon-yi-15", 13140)]
)
def test_the_programme_proves_the_papers_instances_in_silence(name, cost, unaided, capfd):
    heard = []
    result = solve_exact(read(name), on_improvement=heard.append)
    assert (result.algorithm, result.status, result.total_cost) == ("exact", "optimal", cost)
    assert heard == [step.cost for step in result.history] == sorted(set(heard), reverse=True)
    assert heard[-1] == result.lower_bound == cost
    assert capfd.readouterr() == ("", "")


def test_case_1_has_exactly_the_papers_two_designs():
    designs = solve_exact(read("moon-yi-7"), alternatives=10).designs
    assert len(designs) == 2
    assert set(designs) == {published_design("table 6, first"), published_design("table 6, second")}


@pytest.mark.parametrize("cases", [tiny_cases, borderline_cases])
def test_the_programme_agrees_with_enumeration(cases, unaided):
    assert 0 < sum(not designs for _, designs in cases()) < len(cases()) / 2
    for shop, designs in cases():
        check_against(solve_exact(shop), designs)


def test_a_start_and_alternatives_agree_with_enumeration():
    for shop, designs in tiny_cases()[:150] + borderline_cases()[:30]:
        result = solve_exact(shop, start=designs[-1] if designs else None, alternatives=3)
        check_against(result, designs)
        ties = {design for design in designs if same_cost(shop, design.total_cost, result.total_cost)}
        assert set(result.designs) <= ties
        assert len(set(result.designs)) == len(result.designs) == min(4, len(ties)), shop.name


def test_a_load_just_over_capacity_takes_a_second_cell():
    parts = [Part(name, 1, [Plan("1", [Operation("saw", 500.00001, cost=0)])]) for name in "ab"]
    shop = Instance(cells=2, machines=[Machine("saw", 7, capacity=1000)], parts=parts)
    assert solve_exact(shop).total_cost == 14
    assert solve_exact(shop.replace(cells=1)).status == "infeasible"


def test_an_infeasible_shop_names_its_cause():
    result = solve_exact(read("moon-yi-7").replace(cells=2))
    assert result.status == "infeasible"
    assert "room for 6" in result.causes[0]


def test_a_time_limit_keeps_the_start_and_the_bound(capfd):
    start = plant(Blueprint("large", 500, 20, 80, KINDS["tight"], 0))
    result = solve_exact(start.instance, start=start, time_limit=1)
    assert (result.status, result.stop_reason) == ("feasible", "time limit")
    assert lower_bound(start.instance) <= result.lower_bound < result.total_cost <= start.total_cost
    assert capfd.readouterr() == ("", "")


def test_no_time_gives_no_verdict():
    shop = read("moon-yi-15")
    crowded = Design(shop, [1] * 15)
    result = solve_exact(shop, time_limit=0, start=crowded)
    assert (result.status, result.stop_reason, result.closest) == ("unknown", "time limit", crowded)


def test_thread_counts_can_differ_in_one_process(unaided):
    assert [solve_exact(read("moon-yi-7"), threads=count).total_cost for count in (2, 1)] == [8120, 8120]


def test_an_interruption_carries_the_best_so_far():
    def interrupt(cost):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve_exact(read("moon-yi-15"), on_improvement=interrupt)
    assert caught.value.result.design.feasible
    assert caught.value.result.stop_reason == "interrupted"


def test_a_shop_with_no_machines_and_spare_cells_has_two_designs():
    shop = Instance(cells=50, machines=[], parts=[Part(name, 1, [Plan("1", [])]) for name in "ab"])
    result = solve_exact(shop, alternatives=9)
    assert (result.status, result.total_cost, len(result.designs)) == ("optimal", 0, 2)
