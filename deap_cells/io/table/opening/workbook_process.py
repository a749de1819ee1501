"""Unpack a workbook, in a child process.

A damaged or nearly empty workbook can make calamine ask for gigabytes and abort, so it runs apart.
"""

import contextlib
import io
from typing import Any

import python_calamine


def _limit_memory(size: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows, or a limit that is lower already.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _unpack(content: bytes, most_rows: int, most_fields: int) -> dict[str, Any]:
    """The sheets by name, as far as the limits allow, with their size and the names of those hidden."""
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    found: dict[str, Any] = {"sheets": {}, "hidden": [], "rows": 0, "fields": 0}
    for entry in book.sheets_metadata:
        if entry.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(entry.name)
        rows, columns = (last + 1 for last in sheet.end or (-1, -1))
        found["rows"] = max(found["rows"], rows)
        found["fields"] += rows * columns
        if rows > most_rows or found["fields"] > most_fields:
            return found | {"sheets": {}}
        found["sheets"][entry.name] = sheet.to_python(skip_empty_area=False)
        if entry.visible != python_calamine.SheetVisibleEnum.Visible:
            found["hidden"].append(entry.name)
    return found


def unpacked(say: Any, content: bytes, memory: int, most_rows: int, most_fields: int) -> dict[str, Any]:
    _limit_memory(memory)
    try:
        return _unpack(content, most_rows, most_fields)
    except python_calamine.PasswordError:
        return {"fault": "is protected by a password; save a copy without one"}
    except python_calamine.CalamineError as error:
        if "limit exceeded" in str(error):
            raise MemoryError from error
        return {"fault": f"is damaged, or is not an xlsx, xls or ods workbook ({str(error)[:100]})"}
