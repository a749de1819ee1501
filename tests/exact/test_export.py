import ast
import re

import highspy
import pytest

from deap_cells import Design, InputError, Instance, Machine, Operation, Part, Plan, read
from deap_cells.exact.export import write_programme
from tests.exact.cases import tiny_cases

both_formats = pytest.mark.parametrize("suffix", [".lp", ".mps"])


def solved(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs


@both_formats
def test_the_file_has_the_enumerated_optimum(suffix, tmp_path):
    path = tmp_path / f"shop{suffix}"
    for shop, designs in tiny_cases()[:80]:
        write_programme(shop, path)
        highs = solved(path)
        if designs:
            assert highs.getObjectiveValue() == pytest.approx(designs[0].total_cost), shop.name
        else:
            assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible, shop.name


@both_formats
def test_the_legend_maps_a_solution_back_to_any_ids(suffix, tmp_path, capfd):
    machines = [Machine("선반 1", 10), Machine("end\nENDATA", 99)]
    plans = [Plan("x <= 3", [Operation("end\nENDATA", 1)]), Plan("\\ *", [Operation("선반 1", 1)])]
    shop = Instance(
        cells=2,
        max_parts_per_cell=1,
        machines=machines,
        parts=[Part(name, 1, plans) for name in ("=é", "0 7")],
    )
    path = tmp_path / f"도면{suffix.upper()}"
    write_programme(shop, path)
    assert capfd.readouterr() == ("", "")
    legend = re.findall(r"^. (\w+) = (?:part|plan) (.*)", path.read_text("ascii"), re.MULTILINE)
    ids = {name: ast.literal_eval(text) for name, text in legend}
    highs = solved(path)
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    chosen = [name.split("_")[1:] for name, value in values if name[0] == "x" and value > 0.5]
    assignments = [(ids[part], ids[f"{part}_{plan}"], int(cell[1:])) for part, plan, cell in chosen]
    assert Design.from_assignments(shop, assignments).total_cost == highs.getObjectiveValue() == 22


def test_a_refusal_leaves_the_old_file(tmp_path):
    path = tmp_path / "shop.lp"
    path.write_text("old")
    with pytest.raises(InputError, match="above the limit"):
        write_programme(read("family-120").replace(cells=10_000), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "cause"), [("shop.txt", "valid: .lp, .mps"), ("none/a.lp", "cannot be written")]
)
def test_a_bad_path_is_refused(name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        write_programme(read("moon-yi-7"), tmp_path / name)
