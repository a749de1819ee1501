"""Small tables, the shop that they all mean, and ways to save them."""

import csv
import io
import warnings
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from deap_cells import InputError, Instance, Machine, Operation, Part, Plan
from deap_cells.io.formats import read

HEADER = ["part", "plan", "step", "machine", "time", "volume"]
ROWS = [
    ["Shaft", 1, 10, "Saw", 1.5, 1200],
    ["Shaft", 1, 20, "Lathe", 6, 1200],
    ["Shaft", 2, 10, "Mill", 9, 1200],
    ["Cover", 1, 10, "Mill", 2.25, 80],
    ["Cover", 1, 20, "Saw", 0.5, 80],
]
SHOP = Instance(
    cells=2,
    max_parts_per_cell=1,
    machines=[Machine("Lathe", 100), Machine("Mill", 100), Machine("Saw", 100)],
    parts=[
        Part(
            "Shaft",
            1200,
            [Plan("1", [Operation("Saw", 1.5), Operation("Lathe", 6)]), Plan("2", [Operation("Mill", 9)])],
        ),
        Part("Cover", 80, [Plan("1", [Operation("Mill", 2.25), Operation("Saw", 0.5)])]),
    ],
)


def as_text(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


CLEAN = as_text([HEADER, *ROWS])
XLS = Path(__file__).with_name("shop.xls").read_bytes()


def as_xlsx(sheets, edit=None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book)
    return content.getvalue()


def as_ods(sheets):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def table(name, rows):
        body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        return f'<table:table table:name="{name}">{body}</table:table>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    tables = "".join(table(name, rows) for name, rows in sheets.items())
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def saved(folder, content, name="shop.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def told(source, **options):
    """The instance, and its assumptions as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = read(source, **{"cells": 2, **options})
    return instance, "\n".join(str(warning.message) for warning in caught)


def shop_in(folder, content, name="shop.csv", **options):
    return told(saved(folder, content, name), **{"machine_cost": 100, **options})[0]


def refusal(folder, content, name="shop.csv", **options):
    with pytest.raises(InputError) as caught:
        told(saved(folder, content, name), **options)
    message = str(caught.value)
    assert name in message and len(message) < 800
    return message


def routes(instance):
    """Each part's plans as lists of (machine, time)."""
    return {
        part.id: [[(step.machine, step.time) for step in plan.operations] for plan in part.plans]
        for part in instance.parts
    }
