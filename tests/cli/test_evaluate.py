import json

import pytest

from deap_cells import write_report
from deap_cells.io.instance_json import write_instance_json
from tests.report import samples


@pytest.mark.parametrize("extension", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(
    "make", [samples.paper_result, samples.result_with_alternative, samples.awkward_result]
)
def test_our_own_reports_are_read_back(cli, tmp_path, make, extension):
    result, shop, design = make(), tmp_path / "shop.json", tmp_path / f"design{extension}"
    write_instance_json(result.instance, shop)
    write_report(result, design)
    outcome = cli("evaluate", shop, design, "--json")
    assert outcome.status == 0, outcome.err
    assert [tuple(item.values()) for item in json.loads(outcome.out)["assignments"]] == list(
        result.design.assignments
    )


def test_the_papers_design_is_priced(cli, tmp_path):
    write_report(samples.paper_result(), tmp_path / "design.json")
    document = json.loads(cli("evaluate", "moon-yi-15", tmp_path / "design.json", "--json").out)
    fields = ("version", "status", "total_cost", "processing_cost", "machine_cost", "violations")
    assert [document[name] for name in fields] == [1, "feasible", 13780, 11680, 2100, []]
    assert "13,780" in cli("evaluate", "moon-yi-15", tmp_path / "design.json").out


def test_an_infeasible_design_is_priced_marked_and_exits_3(cli, tmp_path):
    design = tmp_path / "today.csv"
    design.write_text("part,plan,cell\n" + "".join(f"{part},1,1\n" for part in range(1, 16)))
    plain, as_json = cli("evaluate", "moon-yi-15", design), cli("evaluate", "moon-yi-15", design, "--json")
    assert (plain.status, as_json.status) == (3, 3)
    assert "17,100 (INFEASIBLE)" in plain.out
    document = json.loads(as_json.out)
    assert (document["status"], document["total_cost"]) == ("infeasible", 17100)
    assert document["violations"][0] == "Cell 1 holds 15 parts, above its limit of 5"


def test_a_design_of_another_shop_is_refused(cli, tmp_path):
    write_report(samples.paper_result(), tmp_path / "design.json")
    outcome = cli("evaluate", "moon-yi-7", tmp_path / "design.json")
    assert (outcome.status, outcome.out) == (2, "")
    assert "design.json: part" in outcome.err
