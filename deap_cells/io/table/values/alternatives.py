"""Bring alternative machines such as `1,2`, `[4 5]` and `A or B` to the one form `A|B`."""

import re
from collections.abc import Collection, Sequence

from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.roles.lexicon import words
from deap_cells.io.table.values.context import Context
from deap_cells.model.wording import quoted

_OR = re.compile(
    "|".join(rf"\s+{word}\s+" if word.isascii() else rf"\s*{word}\s*" for word in sorted(words("or"))), re.I
)
_LIST = re.compile(r"[\[{]([^][{}]*)[]}]|\(([^()]*,[^()]*)\)")
_LIST_IN_ROUTE = re.compile(r"(?<![^\s>,;-])[\[{]([^][{}]*)[]}]")
_CODE = re.compile(r"[A-Za-z_-]{0,8}[0-9]+")
_MARKS = re.compile(rf"[][{{(,;/]|{_OR.pattern}", re.I)


def barred_route(text: str) -> str:
    """A route, or its times. Brackets round all of it only say that it is a list."""
    if whole := _LIST.fullmatch(text):
        return _joined(whole, " > ")
    return _OR.sub("|", _LIST_IN_ROUTE.sub(lambda found: _joined(found, "|"), text))


def _joined(listed: re.Match[str], separator: str) -> str:
    items = _items(listed[listed.lastindex or 0])
    return separator.join(items) if items[1:] or _CODE.fullmatch("".join(items)) else listed[0]


def bar_alternatives(
    table: Table, steps: Sequence[tuple[int, Sequence[int | None]]], context: Context
) -> None:
    """Rewrite each step's column of machines, and its columns of amounts."""
    texts = {text for column, _ in steps for text in table.cells(column)}
    marked = {text for text in texts - context.machines.listed if _MARKS.search(text)}
    if not marked or context.is_literal:
        return
    known = (texts - marked) | context.machines.listed
    marked -= _names_in_brackets(marked, known)
    uses = [
        (row, column, [at for at in amounts if at is not None and row.cells[at]])
        for row in table.rows
        for column, amounts in steps
        if row.cells[column] in marked
    ]
    pairs = {(row.cells[column], row.cells[amounts[0]] if amounts else "") for row, column, amounts in uses}
    separator = next((it for it in ",;/" if _separates(it, pairs, known)), None)
    single = {
        row.cells[at]
        for row in table.rows
        for column, own in steps
        for at in own
        if at is not None and row.cells[column] in known
    }
    has_decimal_commas = context.options.decimal == "comma" or any("," in text for text in single)
    is_sure = table.delimiter == "," or context.options.decimal or any("." in text for text in single)
    is_sure = is_sure or any(times.count(",") > 1 for _, times in pairs)
    for row, column, amounts in uses:
        if len(names := _split(row.cells[column], separator)) < 2 and not _LIST.fullmatch(row.cells[column]):
            continue
        for at in amounts:
            text = row.cells[at]
            if (
                len(names) == 2
                and re.fullmatch("[0-9]+,[0-9]+", text)
                and (has_decimal_commas or not is_sure)
            ):
                if not has_decimal_commas:
                    cause = "one number, or one for each alternative machine"
                    raise table.fault(
                        f"{quoted(text)} could be {cause}; give --decimal comma or point", row.number, at
                    )
            elif len(pieces := _amounts(text, len(names))) == len(names):
                row.cells[at] = text if pieces == [text] else "|".join(pieces)
        row.cells[column] = "|".join(names)
    if names_with_marks := [
        text
        for text in marked
        if separator is None and re.search("[,;/]", text) and len(_split(text, None)) < 2
    ]:
        context.notes.assume(f"{quoted(min(names_with_marks))} is one machine; put | between alternatives")


def _names_in_brackets(texts: set[str], known: set[str]) -> set[str]:
    """`[M1]` is a list only beside longer lists, and `[Band saw]` is none."""
    items = {text: _split(text, None) for text in texts if _LIST.fullmatch(text)}
    lists = {
        text
        for text, own in items.items()
        if own[1:] and (re.search("[,;]", text) or all(map(_CODE.fullmatch, own)) or known.intersection(own))
    }
    return {text for text, own in items.items() if text not in lists and (own[1:] or not lists)}


def _separates(separator: str, pairs: Collection[tuple[str, str]], known: set[str]) -> bool:
    """Whether its pieces are machines elsewhere, or have a time each, or are mere numbers or codes."""
    split = [
        (_split(text, separator), times)
        for text, times in pairs
        if separator in text and not _LIST.fullmatch(text)
    ]
    pieces = {piece for own, _ in split for piece in own}
    has_times = any(len(own) == times.count(separator) + 1 > 1 + (separator == ",") for own, times in split)
    are_codes = separator != "/" and all(map(_CODE.fullmatch, pieces))
    return bool(split) and (has_times or are_codes or 2 * len(pieces & known) > len(pieces))


def _split(text: str, separator: str | None) -> list[str]:
    if listed := _LIST.fullmatch(text):
        return _items(listed[listed.lastindex or 0])
    return [
        piece.strip() for own in _OR.split(text) for piece in (own.split(separator) if separator else [own])
    ]


def _items(listed: str) -> list[str]:
    separator = next((it for it in ";," if it in listed), None)
    return [item.strip().strip("'\"") for item in listed.split(separator)]


def _amounts(text: str, count: int) -> list[str]:
    """Split by whichever separator gives one amount for each machine."""
    splits = (_split(text, separator) for separator in (None, ";", "/", ", ", ","))
    return next((pieces for pieces in splits if len(pieces) == count), [text])
