"""Excel workbooks of plain tables, in which text stays text."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from deap_cells.model.errors import InputError
from deap_cells.model.wording import quoted
from deap_cells.storage.files import StrPath, write_bytes

Sheet = tuple[Sequence[str], Iterable[Sequence[object]]]

_NARROWEST, _WIDEST = 8, 80


def write_workbook(path: StrPath, sheets: Mapping[str, Sheet]) -> None:
    """Write each (header, rows) as a sheet with a frozen header. None is a blank."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        # The text format keeps 007 as it is when the user edits the cell.
        text = book.add_format({"num_format": "@"})
        for name, (header, rows) in sheets.items():
            sheet = book.add_worksheet(name)
            widths: dict[int, int] = {}
            for row, values in enumerate([header, *rows]):
                for column, value in enumerate(values):
                    if value is None:
                        continue
                    if _write_cell(sheet, row, column, value, text if row else bold):
                        raise InputError(
                            f"{path}: sheet {name}, row {row + 1}: {quoted(value)} is beyond Excel's limits "
                            "of 1,048,576 rows, 16,384 columns and 32,767 characters"
                        )
                    widths[column] = max(widths.get(column, _NARROWEST), _width(value))
            for column, width in widths.items():
                sheet.set_column(column, column, min(width, _WIDEST) + 2)
            sheet.freeze_panes(1, 0)
            sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    write_bytes(path, content.getvalue())


def _write_cell(sheet: Any, row: int, column: int, value: object, text_format: Any) -> int:
    """Return xlsxwriter's status, which is 0 if the whole value was written."""
    if not isinstance(value, str):
        return sheet.write(row, column, value if isinstance(value, bool) else float(value))  # type: ignore[arg-type]
    if value.startswith("<r>") and value.endswith("</r>"):  # xlsxwriter would take it for its own markup.
        return sheet.write_rich_string(row, column, value[0], value[1], value[2:], text_format)
    return sheet.write_string(row, column, value, text_format)


def _width(value: object) -> int:
    if isinstance(value, str):  # A character of three bytes, such as a Korean one, is about two wide.
        return (len(value) + len(value.encode(errors="replace"))) // 2
    return min(len(str(value)), 12)
