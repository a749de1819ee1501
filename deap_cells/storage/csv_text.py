"""CSV that a spreadsheet opens without running any of it."""

import csv
import re
from collections.abc import Iterable, Sequence

from deap_cells.storage.files import StrPath, replacing

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def guarded(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet could take it for a formula."""
    return "'" + text if text.startswith(_FORMULA_STARTS) else text


def unguarded(text: str) -> str:
    """The inverse of `guarded`."""
    return text[1:] if text.startswith("'") and text.startswith(_FORMULA_STARTS, 1) else text


def write_csv(
    path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]], *, delimiter: str = ","
) -> None:
    """Write UTF-8 with a mark, which Excel needs. None is a blank."""
    with replacing(path) as draft, open(draft, "w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(map(_field, header))
        writer.writerows(map(_field, row) for row in rows)


def _field(value: object) -> object:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        # Where the point groups thousands, 1.125 is ambiguous and 1.1250 is not.
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    return value
