import pytest

from deap_cells import read
from tests.io.tables import CLEAN, SHOP, saved, told


def test_a_chain_of_formats_loses_nothing(cli, tmp_path):
    source = "moon-yi-15"
    for name in ("a.xlsx", "b.csv", "c.tsv", "d.json"):
        assert cli("convert", source, tmp_path / name).status == 0
        source = tmp_path / name
    assert read(source) == read("moon-yi-15")


def test_what_a_table_leaves_unsaid_stays_unsaid(cli, tmp_path):
    assert cli("convert", saved(tmp_path, CLEAN), "--output", tmp_path / "copy.xlsx").status == 0
    assert told(tmp_path / "copy.xlsx", machine_cost=100)[0] == SHOP


def test_json_takes_the_options_and_needs_the_cells(cli, tmp_path):
    arguments = ("convert", saved(tmp_path, CLEAN), tmp_path / "shop.json", "--machine-cost", 100)
    assert "give --cells" in cli(*arguments).err
    assert cli(*arguments, "--cells", 2).status == 0
    assert read(tmp_path / "shop.json") == SHOP


def test_a_matrix_becomes_a_plain_hypergraph(cli, tmp_path):
    assert (
        cli("convert", saved(tmp_path, "2 3\n1 1 2\n2 3\n", "list.txt"), tmp_path / "graph.hgr").status == 0
    )
    assert (tmp_path / "graph.hgr").read_text().splitlines()[1:] == ["2 3", "1 2", "3"]


def test_the_template_reads_as_it_stands_and_is_never_overwritten(cli, tmp_path):
    assert cli("convert", "--template", tmp_path / "shop.xlsx").status == 0
    instance, assumptions = told(tmp_path / "shop.xlsx", cells=None, max_parts=2)
    assert (instance.cells, len(instance.parts), instance.machines[0].capacity) == (2, 4, 1800 * 60)
    assert assumptions == ""
    assert cli("convert", "--template", tmp_path / "shop.xlsx").status == 2


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("shop.csv", "is also an input"),
        ("shop.hgr", "cannot hold"),
        ("absent/shop.xlsx", "cannot be written"),
    ],
)
def test_refusals_leave_the_folder_as_it_was(cli, tmp_path, target, cause):
    status, _, err = cli("convert", saved(tmp_path, CLEAN), tmp_path / target)
    assert status == 2 and cause in err
    assert [path.read_text() for path in tmp_path.iterdir()] == [CLEAN]
