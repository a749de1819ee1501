"""A file as people save or type it gives the clean file's shop."""

import csv
import datetime
import io

import pandas as pd
import pytest

from tests.io.tables import (
    CLEAN,
    HEADER,
    ROWS,
    SHOP,
    XLS,
    as_ods,
    as_text,
    as_xlsx,
    refusal,
    routes,
    saved,
    shop_in,
    told,
)

LINES = CLEAN.splitlines(keepends=True)
GERMAN = as_text([HEADER, *ROWS], ";").replace(".", ",")


def headed(header):
    return header + "\n" + "".join(LINES[1:])


WAYS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    **{f"delimiter {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ", "    ", " , ")},
    "sep line": "sep=^\n" + CLEAN.replace(",", "^"),
    "markdown": "".join(
        f"| {line.strip().replace(',', ' | ')} |\n" for line in [LINES[0], "---,---", *LINES[1:]]
    ),
    "all quoted": as_text([HEADER, *ROWS], quoting=csv.QUOTE_ALL),
    "space after quote": CLEAN.replace("Shaft,", '"Shaft" ,'),
    "excel text": CLEAN.replace("Shaft", '="Shaft"'),
    "decimal commas": GERMAN,
    "quoted decimal commas": as_text(csv.reader(io.StringIO(GERMAN), delimiter=";")),
    "thousands comma": CLEAN.replace("1200", '"1,200"'),
    "thousands point": GERMAN.replace("1200", "1.200"),
    "thousands space": GERMAN.replace("1200", "1\u202f200,00"),
    "thousands apostrophe": CLEAN.replace("1200", "1'200"),
    "exponent": CLEAN.replace("1200", "1.2E+03"),
    "clock times": CLEAN.replace("1.5", "0:01:30").replace("2.25", "00:02:15"),
    "short clock": headed("part,plan,step,machine,time (mm:ss),volume").replace("1.5", "1:30"),
    "units in cells": CLEAN.replace("1.5", "90 s").replace(",6,", ",0.1h,").replace(",80", ",80 pcs"),
    "title rows": "Routing export, plant 10\nMaterial:,all,Work centre:,all\n\n" + CLEAN,
    "blank rows and columns": "\n"
    + "\n,,,,\n".join("," + line.strip().replace(",", ",,", 1) + "," for line in LINES),
    "repeated header": "Routings\n" + "".join([*LINES[:3], "Routings\n", LINES[0].upper(), *LINES[3:]]),
    "total rows": "".join([*LINES[:4], "Shaft Total,,,,16.5,\n", *LINES[4:], "Grand total,,,,19.25,1280\n"]),
    "total under machine": CLEAN + ",,,Total,19.25,\n",
    "unlabelled total": CLEAN + ",,,,19.25,1280\n",
    "footer": CLEAN + "\nPrinted by the planning office\n# 5 rows\n",
    "extra columns": as_text(
        [["Description", *HEADER, "Price", "Shift"], *(["a, b", *r, 3, "B"] for r in ROWS)]
    ),
    "stray spaces": CLEAN.replace(",", " ,\xa0").replace("\n", " \n"),
    "letter case": headed(LINES[0].strip().upper()).replace("20,Saw", "20,SAW").replace("Shaft,2", "shaft,2"),
    "as above": "".join(LINES[:2])
    + ",,20,Lathe,6,\n,2,10,Mill,9,\nCover,,,,,80\n,1,10,Mill,2.25,\n,,20,Saw,0.5,\n",
    "steps out of order": "".join([LINES[0], LINES[2], LINES[1], LINES[5], LINES[3], LINES[4]]),
    "named steps": CLEAN.replace(",10,", ",Op 9,").replace(",20,", ",OP10,"),
    "no steps": as_text([row[:2] + row[3:] for row in [HEADER, *ROWS]]),
    "row of units": headed("part,plan,step,machine,time,volume\n,,,,min,pcs"),
    "ERP headers": headed("Material,Routing,Op. No.,Work Centre,Run time [min],Annual demand"),
    "other headers": headed("Part No.,Alternative,Sequence,Workstation,Cycle Time (min/pc),Quantity (pcs)"),
    "joined headers": headed("ITEM_ID,routeId,OpSeq,RESOURCE,run_time_min,QTY"),
    "Korean headers": headed("품번,공정계획,순서,설비,가공시간(분),수량").encode("cp949"),
    "xlsx": as_xlsx({"Notes": [["Made by planning"]], "Data": [["Routings"], [], HEADER, *ROWS]}),
    "xls": XLS,
    "ods": as_ods({"Data": [HEADER, *ROWS]}),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_saving_gives_the_clean_shop(tmp_path, way):
    assert shop_in(tmp_path, WAYS[way]) == SHOP


@pytest.mark.parametrize(
    ("name", "encoding", "assumption"),
    [
        ("Fräse groß", "cp1252", "Windows-1252"),
        ("Rectifieuse à plat", "cp1252", "Windows-1252"),
        ("밀링", "cp949", "CP949"),
    ],
)
def test_legacy_encodings_are_recognised_and_told(tmp_path, name, encoding, assumption):
    instance, assumptions = told(saved(tmp_path, CLEAN.replace("Mill", name).encode(encoding)))
    assert name in instance.machine_by_id
    assert assumption in assumptions


def test_any_other_encoding_can_be_named(tmp_path):
    content = CLEAN.replace("Mill", "Фреза").encode("cp1251")
    assert "Фреза" in shop_in(tmp_path, content, encoding="cp1251").machine_by_id


def test_any_other_header_can_be_named(tmp_path):
    content = headed("Deel,plan,step,Werkplek,Tijd (min),volume")
    assert "--column part=" in refusal(tmp_path, content)
    assert shop_in(tmp_path, content, columns={"part": "Deel", "machine": "werkplek", "time": "Tijd"}) == SHOP
    assert "no column 'teile'" in refusal(tmp_path, CLEAN, columns={"part": "Teile"})


def test_ids_stay_text(tmp_path):
    ids = ["007", "7", "1E3", "1000", "NA", "null", "TRUE", "1.1", "1.10", "Total"]
    instance = shop_in(tmp_path, as_text([["part", "machine"], *([name, "0" + name] for name in ids)]))
    assert routes(instance) == {name: [[("0" + name, 0)]] for name in ids}


@pytest.mark.parametrize(("routed", "listed"), [("7", "7.0"), ("7.0", 7), (7.0, "7")])
def test_7_in_one_sheet_matches_7_point_0_in_another(tmp_path, routed, listed):
    sheets = {
        "Routing": [["part", "machine", "time"], [routed, routed, 2]],
        "Machines": [["machine", "price"], [listed, 30]],
        "Demand": [["part", "demand"], [listed, 40]],
    }
    instance = shop_in(tmp_path, as_xlsx(sheets), machine_cost=None)
    assert (routes(instance), instance.parts[0].volume, instance.machines[0].cost) == (
        {"7": [[("7", 2)]]},
        40,
        30,
    )


def test_a_workbook_s_times_and_merged_cells(tmp_path):
    def edit(book):
        sheet = book.worksheets()[0]
        sheet.merge_range("A2:A4", "Shaft")
        sheet.write_datetime("E2", datetime.time(0, 1, 30), book.add_format({"num_format": "h:mm:ss"}))
        sheet.write_datetime(
            "E3", datetime.timedelta(minutes=6), book.add_format({"num_format": "[h]:mm:ss"})
        )

    rows = [HEADER, ROWS[0], [None, *ROWS[1][1:]], [None, *ROWS[2][1:]], *ROWS[3:]]
    assert shop_in(tmp_path, as_xlsx({"Data": rows}, edit)) == SHOP


def test_frames_are_read_as_files_are():
    frame = pd.DataFrame(ROWS, columns=HEADER)
    floats = frame.astype({"plan": float, "step": "Int64", "machine": "category"})
    for source in (frame, floats, frame.astype(str), frame.set_index(["part", "plan"])):
        assert told(source, machine_cost=100)[0] == SHOP
    machines = pd.DataFrame({"machine": ["Lathe", "Mill", "Saw"], "cost": 100, "capacity": float("nan")})
    assert told(frame, machines=machines)[0] == SHOP
