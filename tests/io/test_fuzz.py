"""Damaged files give an instance or an InputError, and nothing else."""

import os
import random
import re

import pytest

from deap_cells import InputError, Instance
from deap_cells.io.formats import read_design, write
from deap_cells.io.table.roles.lexicon import ROLES
from tests.io.tables import CLEAN, HEADER, ROWS, SHOP, XLS, as_ods, as_text, as_xlsx, saved, told
from tests.shops import tiny_shop

pytestmark = pytest.mark.filterwarnings("ignore::deap_cells.io.notes.AssumptionWarning")

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 300))
SAMPLES = {
    "operations.csv": CLEAN + "\nmachine,price,capacity (min),owned\nSaw,5,9,1\nMill,$6,,0\nLathe,7,9,0\n",
    "routes.csv": "Part;Route;Times;Qty\nA;Saw > Mill|Lathe;1,5-2|3;1.200\nB;Mill;0:01:30;4\nTotal;;;1\n",
    "wide.tsv": "Part\tPlan\tMachine\t\tPv\n\t\t1\t2\t\nA\t1\t2\t\t8\n\t2\t1\t3\t\nCapacity\t\t90\t80\t\n",
    "grid.csv": "Machine/Part,P1,P2,P3\nM1,1,0,1\nM2,0,1,x\n",
    "steps.csv": "Part,Op 1,Time 1,Op 2,Time 2,Lot size\nA,Saw,2,[M1 M2],3 or 4,5\nB,Mill,1,0,,5\n",
    "bases.csv": "MATNR,VORNR,ARBPL,VGW02,VGE02,BMSCH,Basis\n"
    'A,10,"1,2","4,5",MIN,10,each\nA,20,3,1,H,,per 100\n',
    "shifts.csv": CLEAN
    + "\nmachine,hours per shift,shifts,days,oee\nSaw,8,2,20,80%\nMill,8,1,20,1\nLathe,,,,\n",
    "linked.csv": "job,op id\nA,x\nA,y\n\nop id,machine,time\nx,Saw,1\ny,Mill,2\n",
    "jobs.fjs": "2 3 1.5\n2 2 1 4 2 5 1 3 2\n1 1 2 7\n",
    "bits.txt": "2 3\n1 0 1\n0 1 1\n",
    "list.txt": '# deap-cells: {"version": 1, "max_parts_per_cell": [2, 2]}\n2 4\n1 1 2\n2 2 3\n',
    "graph.hgr": "2 3 11\n5 1 2\n7 2 3\n1\n2\n3\n",
}
KEYS = ["part", "part", "part", "machine", "machine", "route", "machines", "id", "cells", ""]
HEADERS = [
    *ROLES,
    "M1",
    "M2",
    "M3",
    "0",
    "",
    "time (h)",
    "capacity (min/day)",
    "Sequence",
    "Operation",
    "unit",
]
VALUES = [
    *(
        "",
        "",
        "0",
        "1",
        "x",
        "A",
        "a b",
        "1.0",
        "1,234",
        "2,5",
        "1:30",
        "0:01:30",
        "90 s",
        "$5",
        "min",
        "-",
        "1e308",
    ),
    *(
        "A|B",
        "1|2",
        "|",
        "1,2",
        "1-2",
        "A > B",
        ">",
        "(none)",
        "Total",
        "Capacity",
        "cost",
        "# c",
        "part",
        "1;",
    ),
]
PIECES = [
    *b",;\t|\n\r\"'#%>-:.[]{}\\ 01\x00\xff\xc3".decode("latin-1"),
    *(
        "",
        "",
        "part",
        "machine",
        "cell",
        "cells",
        "time",
        "route",
        "Total",
        "(none)",
        "(h)",
        "(k/000)",
        "null",
        "sep=",
    ),
    *(
        "-1",
        "1e400",
        "NaN",
        "9" * 30,
        "9" * 5000,
        "1,234",
        "1:30",
        "\xc2\xb2",
        "\xd9\xa3",
        "true",
        "[]",
        "{}",
        "step",
    ),
]


def damaged(content, rng):
    pieces = re.findall(r"\w+|.", content.decode("latin-1"), re.DOTALL)
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randrange(len(pieces) + 1)
        copied = pieces[(source := rng.randrange(len(pieces) + 1)) : source + rng.randint(1, 12)]
        new = rng.choice([[rng.choice(PIECES)], [rng.choice(PIECES)], copied, []])
        pieces[start : start + rng.choice([0, 1, 1, 1, 5, 40])] = new
    return "".join(pieces).encode("latin-1")


def outcomes(folder, name, content, rounds, reader=lambda path: told(path)[0]):
    rng, found = random.Random(name), set()
    for _ in range(rounds):
        try:
            found.add(type(reader(saved(folder, damaged(content, rng), name))))
        except InputError:
            found.add(InputError)
    return found


@pytest.mark.parametrize("name", SAMPLES)
def test_text_files(tmp_path, name):
    assert outcomes(tmp_path, name, SAMPLES[name].encode(), ROUNDS) == {Instance, InputError}


@pytest.mark.parametrize("name", ["own.json", "own.csv"])
def test_our_own_files(tmp_path, name):
    write(tiny_shop(5).replace(cells=2, max_parts_per_cell=[3, 4]), tmp_path / name)
    assert outcomes(tmp_path, name, (tmp_path / name).read_bytes(), ROUNDS) == {Instance, InputError}


def test_tables_of_random_headers_and_values(tmp_path):
    rng, found = random.Random(1), set()
    for _ in range(3 * ROUNDS):
        rows = []
        for _ in range(rng.choice([1, 1, 2])):
            header = [*rng.sample(KEYS, rng.randint(1, 2)), *rng.sample(HEADERS, rng.randint(0, 4))]
            pools = [rng.sample(VALUES, rng.randint(1, 3)) + ["1", "2"] * rng.randint(0, 3) for _ in header]
            rows += [header, *(list(map(rng.choice, pools)) for _ in range(rng.randint(0, 4)))]
        path = saved(tmp_path, as_text(rows, rng.choice(",;")))
        options = rng.choice(
            [{}, {}, {"sum_demand": True}, {"machines": path}, {"demand": path}, {"time_unit": "h"}]
        )
        try:
            found.add(type(told(path, **options)[0]))
        except InputError:
            found.add(InputError)
    assert found == {Instance, InputError}


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_workbooks(tmp_path, kind):
    save = {"xlsx": as_xlsx, "ods": as_ods, "xls": lambda _: XLS}[kind]
    found = outcomes(tmp_path, "book", save({"Data": [HEADER, *ROWS]}), min(ROUNDS // 40, 100))
    assert InputError in found and found <= {Instance, InputError}


@pytest.mark.parametrize(
    "content",
    [
        "part,plan,cell\nShaft,2,A\nCover,1,2\n",
        '{"version": 1, "assignments": [{"part": "Shaft", "plan": "1", "cell": 1}, '
        '{"part": "Cover", "plan": "1", "cell": 2}]}',
    ],
)
def test_designs(tmp_path, content):
    found = outcomes(
        tmp_path, "design", content.encode(), ROUNDS, lambda path: read_design(path, SHOP).instance
    )
    assert found == {Instance, InputError}
