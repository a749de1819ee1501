"""A file just past each limit, with the words that refuse it."""

import io
import zipfile

from deap_cells.io.decoding import MAX_ROWS
from deap_cells.io.table.opening.grid import MAX_FIELDS
from deap_cells.io.table.opening.workbooks import MAX_UNPACKED_BYTES
from deap_cells.model import validation as limits
from deap_cells.storage.documents import MAX_CONTAINERS, MAX_NESTING
from deap_cells.storage.files import MAX_FILE_BYTES
from tests.io.tables import as_xlsx


def _huge(path):
    with open(path, "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)


def _packed(path):
    content = io.BytesIO()
    with (
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(MAX_UNPACKED_BYTES // 2**20 + 1):
            member.write(bytes(2**20))
    path.write_bytes(content.getvalue())


def _stray(cell):
    def edit(book):
        book.worksheets()[0].write(cell, 1)

    return lambda path: path.write_bytes(as_xlsx({"Data": [["part", "machine"]]}, edit))


def _text(make):
    return lambda path: path.write_text(make())


def _rows(header, row, count):
    return _text(lambda: header + "\n" + "\n".join(map(row.format, range(count))))


def _json(parts=1, plans=1, operations=1, cells=2):
    def text():
        steps = ",".join(['{"machine":"M","time":1}'] * operations)
        own = ",".join(f'{{"id":"{number}","operations":[{steps}]}}' for number in range(plans))
        body = ",".join(f'{{"id":"{number}","volume":1,"plans":[{own}]}}' for number in range(parts))
        return f'{{"version":1,"cells":{cells},"machines":[{{"id":"M","cost":1}}],"parts":[{body}]}}'

    return _text(text)


OVERSIZED = {
    "file-size.csv": (_huge, "limit of 100 MB"),
    "unpacked-size.xlsx": (_packed, "limit of 400 MB"),
    "farthest-cell.xlsx": (_stray("XFD1048576"), "stray cell"),
    "far-cell.xlsx": (_stray("Z500000"), "10,000,000 fields"),
    "rows.csv": (_text(lambda: "part,machine\n" + "A,M\n" * (MAX_ROWS + 1)), "500,000 rows"),
    "fields.csv": (_text(lambda: "part,machine\nA" + ",1" * MAX_FIELDS), "10,000,000 fields"),
    "nesting.json": (_text(lambda: '{"a":' + "[" * MAX_NESTING), "32 levels"),
    "containers.json": (_text(lambda: '{"a":[' + "[]," * MAX_CONTAINERS), "3,000,000 lists"),
    "parts.csv": (_rows("part,machine,time", "P{},M,1", limits.MAX_PARTS + 1), "500,000 rows"),
    "parts.json": (_json(parts=limits.MAX_PARTS + 1), "parts is 500001"),
    "parts.hgr": (_text(lambda: "1 999999999999\n1\n"), "limit of 500,000"),
    "machines.csv": (
        _rows("part,route", "P{0}," + ">".join(f"{n}.{{0}}" for n in range(101)), 5000),
        "types is 505000",
    ),
    "plans.csv": (_rows("part,plan,machine", "A,{},M", limits.MAX_PLANS_PER_PART + 1), "plans is 10001"),
    "plans.json": (_json(plans=limits.MAX_PLANS_PER_PART + 1), "plans is 10001"),
    "alternatives.csv": (_rows("part,machine", "A,M{0}|N{0}", 200), "--max-plans"),
    "operations.csv": (_rows("part,route", "P{}," + "1>" * 1000 + "1", 2000), "limit of 2,000,000"),
    "operations.json": (_json(operations=limits.MAX_OPERATIONS + 1), "limit of 2,000,000"),
    "cells.json": (_json(cells=10**12), "limit of 10,000"),
}
