"""Open xlsx, xls and ods workbooks as grids."""

import io
import queue
import re
import tempfile
import zipfile
import zlib
from contextlib import closing
from typing import Any

from deap_cells.io.decoding import MAX_ROWS
from deap_cells.io.notes import Notes, some
from deap_cells.io.table.opening.grid import MAX_FIELDS, Grid, check_size, grid_of_values
from deap_cells.model.errors import InputError
from deap_cells.storage.child import Child

MAX_UNPACKED_BYTES = 400 * 2**20
MAX_MEMORY_BYTES = 900 * 2**20
MAX_SECONDS = 120

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_WITHOUT_VALUE = re.compile(
    rb'<c r="([A-Z]{1,3}[0-9]{1,7})"(?:[^<>]{0,60}t="e"'
    rb'|[^<>]{0,60}(?<!t="str")><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def grids_of_workbook(content: bytes, wanted: str | None, notes: Notes) -> list[Grid]:
    """A grid for each sheet that holds anything. A hidden sheet is left out unless it is `wanted`."""
    zipped = content.startswith(_ZIP)
    if zipped:
        _check_unpacked_size(content)
    book = _unpack(content)
    if "fault" in book:
        raise InputError(book["fault"])
    check_size(book["rows"], book["fields"])
    if zipped and (broken := _cells_without_value(content)):
        notes.assume(f"formulas that failed or were never calculated are blank: {some(broken)}")
    hidden = [name for name in book["hidden"] if name.casefold() != (wanted or "").casefold()]
    if hidden:
        notes.assume(f"hidden sheets are not part of the shop: {some(hidden)}")
    grids = (grid_of_values(rows, name) for name, rows in book["sheets"].items() if name not in hidden)
    return [grid for grid in grids if grid.rows]


def _check_unpacked_size(content: bytes) -> None:
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except _ZIP_FAULTS:
        raise InputError("is a damaged or incomplete workbook") from None
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB")


def _unpack(content: bytes) -> dict[str, Any]:
    from deap_cells.io.table.opening.workbook_process import unpacked

    inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    with tempfile.TemporaryFile() as stderr, closing(Child(lambda *said: inbox.put(said), stderr)) as child:
        child.call(unpacked, content, MAX_MEMORY_BYTES, MAX_ROWS, MAX_FIELDS)
        try:
            kind, answer = inbox.get(timeout=MAX_SECONDS)
        except queue.Empty:
            raise InputError(f"takes more than the limit of {MAX_SECONDS} s to open") from None
        stderr.seek(0)
        is_too_large = isinstance(answer, MemoryError) or b"memory" in stderr.read().lower()
    if is_too_large:
        raise InputError(
            f"needs more than the limit of {MAX_MEMORY_BYTES // 2**20} MB to open; "
            "delete any stray cell far below or beside the table"
        )
    if kind != "returned":
        raise InputError("is a damaged workbook")
    return answer


def _cells_without_value(content: bytes) -> list[str]:
    """The first few such cells of an xlsx file, which calamine shows as blank."""
    found: list[str] = []
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as sheet:
                    while len(found) < 1000 and (chunk := sheet.read(2**22)):
                        found += (cell.decode() for cell in _WITHOUT_VALUE.findall(chunk))
    except _ZIP_FAULTS:
        raise InputError("is a damaged workbook") from None
    return found
