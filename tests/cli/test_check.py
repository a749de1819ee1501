import json

import pytest

from deap_cells import InputError, Result, write_report
from deap_cells.cli.shop import ShopOptions
from deap_cells.io.formats import write
from tests.io.tables import CLEAN, SHOP, saved
from tests.shops import all_designs


@pytest.fixture
def table(tmp_path):
    return str(saved(tmp_path, CLEAN))


def test_check_shows_the_reading_without_a_cell_count(cli, table):
    status, out, _ = cli("check", table)
    assert status == 0
    assert "2 parts, 3 plans, 5 operations, 3 machine types" in out
    assert "Part Shaft, volume 1,200, plan 1: Saw (1.5) > Lathe (6)" in out
    assert "one row per operation" in out and "volume = 'volume'" in out
    assert "Assumed: there are no prices" in out


def test_check_names_the_cause_of_infeasibility(cli, tmp_path):
    table = saved(tmp_path, "part,machine,time,volume,capacity\n17,Lathe,26,100,2500\n")
    status, out, _ = cli("check", table, "--cells", 2)
    assert status == 3
    assert all(fragment in out.split("No design is feasible")[1] for fragment in ("17", "Lathe", "2,600"))


def test_check_as_json(cli, table):
    document = json.loads(cli("check", table, "--cells", 2, "--json").out)
    assert (document["parts"], document["machines"], document["causes"]) == (2, 3, [])


def test_names_cannot_drive_the_terminal(cli, tmp_path):
    out = cli("check", saved(tmp_path, "part,machine\n\x1b[2J,[red]\n")).out
    assert "\x1b" not in out and "[red]" in out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--cells", "2-3"], "one number"),
        (["--cells", "two"], "--cells must be"),
        (["--cells", "0"], "at least 1"),
        (["--max-parts", "0"], "--max-parts"),
        (["--machine-cost", "nan"], "--machine-cost"),
        (["--column", "Teil"], "ROLE=HEADER"),
        (["--column", "partt=Teil"], "did you mean 'part'"),
        (["--encoding", "klingon"], "--encoding"),
        (["--decimal", "dash"], "point, comma"),
        (["--machines", "absent.csv"], "absent.csv: cannot be read"),
    ],
)
def test_bad_options(cli, table, options, cause):
    status, out, err = cli("check", table, *options)
    assert (status, out) == (2, "") and cause in err


def test_loading_json_is_silent_and_a_table_needs_cells(capsys, table):
    ShopOptions().load("moon-yi-15")
    assert capsys.readouterr() == ("", "")
    with pytest.raises(InputError, match="give --cells"):
        ShopOptions().load(table)


def test_a_range_keeps_a_stated_limit_where_the_parts_fit(capsys):
    instances = ShopOptions(cells="2-4").load_each("moon-yi-15")
    assert [(shop.cells, shop.max_parts_per_cell) for shop in instances] == [(2, 9), (3, 5), (4, 5)]
    assert capsys.readouterr().err.count("Assumed") == 1
    assert ShopOptions(cells="2").load("moon-yi-15").max_parts_per_cell == 5


def test_a_range_says_things_once(capsys, table):
    ShopOptions(cells="1-3").load_each(table)
    assert capsys.readouterr().err.count("no prices") == 1


def test_today_s_layout_brings_its_cells_and_no_size_limit(tmp_path, table):
    design = ShopOptions().load_with_design(
        table, str(saved(tmp_path, "part,cell\nShaft,B\nCover,B\n", "now.csv"))
    )
    assert (design.instance.cells, design.feasible, design.total_cost) == (1, True, 3)


def test_a_result_brings_the_options_of_its_run(tmp_path, table):
    design, result = next(design for design in all_designs(SHOP) if design.feasible), tmp_path / "result.json"
    write_report(Result.of_design(design, 0, "exact"), result)
    assert ShopOptions().load_with_design(table, str(result)) == design
    write(SHOP.replace(cells=1, max_parts_per_cell=2), tmp_path / "one.json")
    assert ShopOptions().load_with_design(str(tmp_path / "one.json"), str(result)) == design
    assert ShopOptions(machine_cost=0).load_with_design(table, str(result)).machine_cost == 0
