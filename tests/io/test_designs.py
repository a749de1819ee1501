"""Part-to-cell tables."""

import pandas as pd
import pytest
from msgspec.structs import replace

from deap_cells import InputError
from deap_cells.io.formats import read_design
from deap_cells.io.notes import AssumptionWarning
from deap_cells.storage.csv_text import write_csv
from deap_cells.storage.workbook import write_workbook
from tests.io.tables import SHOP, saved
from tests.shops import published_design

pytestmark = pytest.mark.filterwarnings("ignore::deap_cells.io.notes.AssumptionWarning")


@pytest.mark.parametrize(
    "content",
    [
        "part,plan,cell\nShaft,2,2\nCover,1,1\n",
        "Today\n\nItem;Routing;Cell;Notes\ncover;;1.0;x\nSHAFT;2.0;2;\nTotal;;3;\n",
        "Part,Cell,Plan\nShaft,Turning,2\nCover,Milling,1\n",
        "part,cell,plan\nShaft,1,2\nCover,0,1\n",
        "cell,part,plan,machine\n1,Cover,1,Mill\n,Cover,1,Saw\n2,Shaft,2,Mill\n",
    ],
)
def test_a_table_as_people_type_it(tmp_path, content):
    assert read_design(saved(tmp_path, content), SHOP).assignments == (("Shaft", "2", 2), ("Cover", "1", 1))


def test_a_missing_plan_is_the_first_and_is_told():
    with pytest.warns(AssumptionWarning, match="follow their first: 'Shaft'$"):
        design = read_design(pd.DataFrame({"part": ["Shaft", "Cover"], "cell": [2, 2]}), SHOP)
    assert design.assignments == (("Shaft", "1", 2), ("Cover", "1", 2))


def test_our_own_tables_are_taken_back(tmp_path):
    design, header = published_design("table 3"), ("Part", "Plan", "Cell")
    write_csv(tmp_path / "design.csv", header, design.assignments)
    others = (("Alternative", *header), [(1, "1", "1", 3)])
    write_workbook(
        tmp_path / "design.xlsx", {"Alternatives": others, "Assignments": (header, design.assignments)}
    )
    for source in (tmp_path / "design.csv", tmp_path / "design.xlsx", design.to_frame()):
        assert read_design(source, design.instance).genes == design.genes


def test_ids_survive_a_spreadsheet(tmp_path):
    shop = SHOP.replace(parts=[replace(SHOP.parts[0], id="007"), replace(SHOP.parts[1], id="=1+1")])
    assert read_design(saved(tmp_path, "part,plan,cell\n7,1,2\n'=1+1,1,1\n"), shop).genes == (2, 1)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Shaft,1,1\nCovr,1,2", "row 3: the shop has no part 'Covr'; did you mean 'Cover'"),
        ("Shaft,3,1\nCover,1,2", "row 2: part 'Shaft' has no plan '3'"),
        ("Shaft,1,1", "part 'Cover' is not assigned"),
        ("Shaft,1,1\nCover,1,", "row 3, column C .'cell'.: names no cell"),
        ("Shaft,1,1\nShaft,1,2", "row 3: part 'Shaft' is in another cell in row 2"),
        ("Shaft,1,A\nCover,1,B\nBush,1,C", "has 3 cells"),
    ],
)
def test_faults_name_their_row(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        read_design(saved(tmp_path, "part,plan,cell\n" + rows), SHOP)
