"""Undo what people and their programs do to ids."""

import re
import unicodedata
from itertools import pairwise

from deap_cells.io.notes import Notes
from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.roles.lexicon import words

_DITTOS = {*words("ditto"), *map(str.capitalize, words("ditto"))}
_DECIMAL = re.compile(r"([0-9]+)\.([0-9]{1,2})")


def tidy(table: Table, notes: Notes) -> None:
    texts = {text for row in table.rows for text in row.cells}
    composed = {text: own for text in texts if (own := unicodedata.normalize("NFC", text)) != text}
    if composed:
        for row in table.rows:
            row.cells[:] = [composed.get(text, text) for text in row.cells]
    if not _DITTOS.isdisjoint(texts):
        notes.assume(table.at("a ditto mark means the value above it"))
        for above, row in pairwise(table.rows):
            row.cells[:] = [
                it if own in _DITTOS else own for it, own in zip(above.cells, row.cells, strict=True)
            ]
    for column in table.candidates("plan") or table.candidates("route"):
        _drop_decimal_zeros(table, column)


def _drop_decimal_zeros(table: Table, column: int) -> None:
    """A plan saved as `1.0` is `1`, unless others are numbered like `1.1`."""
    decimals = [found for text in set(table.cells(column)) if (found := _DECIMAL.fullmatch(text))]
    if decimals and not any(int(found[2]) for found in decimals):
        whole = {found[0]: found[1] for found in decimals}
        for row in table.rows:
            row.cells[column] = whole.get(row.cells[column], row.cells[column])
