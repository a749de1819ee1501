"""Open any kind of table as grids."""

from deap_cells.io.decoding import decode_lines
from deap_cells.io.notes import Notes
from deap_cells.io.options import ReadOptions, Source, content_of
from deap_cells.io.table.opening.delimited import grid_of_lines
from deap_cells.io.table.opening.grid import Grid, grid_of_frame
from deap_cells.io.table.opening.workbooks import grids_of_workbook, is_workbook
from deap_cells.io.table.roles.headers import Vocabulary
from deap_cells.model.errors import InputError


def grids_of(source: Source, options: ReadOptions, notes: Notes) -> list[Grid]:
    content = content_of(source)
    return [grid_of_frame(source)] if content is None else grids_of_content(content, options, notes)


def grids_of_content(content: bytes, options: ReadOptions, notes: Notes) -> list[Grid]:
    """The content decides, since exports often bear the wrong extension."""
    if is_workbook(content):
        return grids_of_workbook(content, options.sheet, notes)
    return grids_of_text(decode_lines(content, options.encoding, notes), options)


def grids_of_text(lines: list[str], options: ReadOptions) -> list[Grid]:
    if next(filter(None, lines)).lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
        raise InputError("is a web page or XML; open it in a spreadsheet, and save it as xlsx or CSV")
    return [grid_of_lines(lines, Vocabulary(options.columns))]
