"""The shop's name and its limits on cells, as columns of any table."""

import re
from typing import Any

from deap_cells.io.table.finding.table import Table
from deap_cells.model.errors import InputError
from deap_cells.model.records import SETTINGS
from deap_cells.model.wording import quoted
from deap_cells.storage import documents

VERSION = 1
NO_LIMIT = "no limit"

_WHOLE = re.compile(r"([0-9]{1,16})(?:[.,]0)?")


def read_settings(table: Table) -> dict[str, Any]:
    """Those that the table states. Each may stand in one row, or be repeated."""
    settings: dict[str, Any] = {}
    for name in (*SETTINGS, "version"):
        column = table.find(name)
        for number, cells in table.rows if column is not None else ():
            text = cells[column or 0]
            try:
                if text and settings.setdefault(name, _value(name, text)) != _value(name, text):
                    raise InputError(f"{quoted(text)} differs from the value above")
            except InputError as error:
                raise table.fault(str(error), number, column) from None
    if "version" in settings:
        documents.pop_version(settings, "table", VERSION)
    return settings


def setting_text(value: Any) -> Any:
    """The inverse of reading: a limit for each cell is `5; 4; 6`, and for one cell alone `5;`."""
    if isinstance(value, tuple):
        return "; ".join(map(str, value)) + ";" * (len(value) == 1)
    return NO_LIMIT if value is None else value


def _value(name: str, text: str) -> Any:
    if name == "name":
        return str(text)
    if name.startswith("max_") and text.casefold() in (NO_LIMIT, "none", "unlimited"):
        return None
    if name == "max_parts_per_cell" and ";" in text:
        return tuple(_whole(piece.strip()) for piece in text.rstrip(";").split(";"))
    return _whole(text)


def _whole(text: str) -> int:
    found = _WHOLE.fullmatch(text)
    if not found:
        raise InputError(f"{quoted(text)} is not a whole number")
    return int(found[1])
