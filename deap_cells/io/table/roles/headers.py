"""What a column's header means: its role, and its unit."""

import copy
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from deap_cells.io.table.roles.lexicon import (
    AMOUNT_ROLES,
    EXPORT,
    EXPORT_FALLBACK,
    EXPORTS,
    MEANINGS,
    ROLES,
    USUAL,
    Meaning,
    unaccented,
)
from deap_cells.io.table.roles.units import PERIOD_ADJECTIVES, TIME_WORDS, Unit, unit_of
from deap_cells.model.errors import unknown_name

CHOSEN = -1  # The rank of a header that the user named.

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[^\W_]+|[$€£¥₩₹%]")
_LONGEST = 80
# Before a name, "Std" is short for standard, and not for the German hour.
_LEADING_UNITS = {*PERIOD_ADJECTIVES, *TIME_WORDS, "per"} - {"std"}


class Header(NamedTuple):
    """Of two headers with one role, the lower `precedence` wins. `scope` and `letter` say where it stands."""

    text: str
    role: str | None = None
    rank: int = 0
    unit: Unit = Unit()
    tier: int = USUAL
    scope: str = ""
    letter: str = ""

    @property
    def precedence(self) -> tuple[bool, int, int]:
        return self.rank != CHOSEN, self.tier, self.rank

    @property
    def address(self) -> tuple[str, str, str]:
        return self.scope, self.letter, self.text

    @property
    def is_guess(self) -> bool:
        """Whether neither the user nor a recognised export vouches for its role."""
        return self.rank != CHOSEN and self.tier not in (EXPORT, EXPORT_FALLBACK)


def column_letter(column: int) -> str:
    """`A` for 0, and `AA` for 26."""
    more, last = divmod(column, 26)
    return (column_letter(more - 1) if more else "") + chr(ord("A") + last)


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return _WORD.findall(unaccented(spaced.casefold()).replace("/", " per ").replace("hourly", "per hour "))


@lru_cache(maxsize=2**15)
def header_of(text: str) -> Header:
    """The usual meaning of a header."""
    if len(text) > _LONGEST:
        return Header(text)
    bare = re.sub(r"^\$(.*)\$$", r"\1", BRACKETS.sub(" ", text))
    words, bracketed = words_of(bare), words_of(" ".join(BRACKETS.findall(text)))
    for name, measure in _readings(words):
        meaning = MEANINGS.get("".join(name))
        if meaning and (not measure or (meaning.role in AMOUNT_ROLES and not unit_of(measure).unknown)):
            return _with_meaning(text, meaning, bracketed + measure)
    unit = unit_of(words + bracketed)
    if unit.time and not unit.unknown and len(words[0] if words else "") > 2:  # Such as "Hours per piece".
        return Header(text, "time", 2, unit)
    return Header(text, unit=unit_of(bracketed))


def _with_meaning(text: str, meaning: Meaning, measure: list[str]) -> Header:
    unit, implied = unit_of(measure), unit_of(words_of(meaning.unit))
    unit = unit._replace(
        **{name: getattr(unit, name) or getattr(implied, name) for name in ("time", "per_time", "period")}
    )
    return _refined(Header(text, meaning.role, meaning.rank, unit, meaning.tier))


@lru_cache(maxsize=2**15)
def bare_name(text: str) -> str:
    """Its letters and digits outside brackets."""
    return "".join(words_of(BRACKETS.sub(" ", text[:_LONGEST])))


def _readings(words: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Each way to split the words into a name and a unit, the longest name first."""
    front = 0
    while front < len(words) and words[front] in _LEADING_UNITS:
        front += 1
    for start in dict.fromkeys((0, front)):
        for end in range(len(words), start, -1):
            yield words[start:end], words[end:] + words[:start]


def _refined(header: Header) -> Header:
    """The unit tells a "Cost per hour" from a price, and "Available hours" from a count."""
    if header.role in ("cost", "price") and header.unit.per_time:
        return header._replace(role="rate")
    if header.role == "owned" and header.unit.time:
        return header._replace(role="capacity")
    return header


def on_machine_list(header: Header) -> Header:
    """The header as a machine list means it, where a cost is a price and a quantity is what is owned."""
    role = {"cost": "price", "volume": "owned", "time": "capacity"}.get(header.role or "")
    if role is None or not header.is_guess:
        return header
    if (role == "owned" and header.unit.period) or (role == "capacity" and header.rank == 0):
        return header._replace(role=None)
    return header._replace(role=role, rank=max(header.rank, 1))


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


class Vocabulary:
    """The usual headers, and those that the user named by role."""

    def __init__(self, columns: Mapping[str, str | list[str]] | None) -> None:
        self.named: dict[str, str] = {}
        self.scope = ""
        for given, texts in (columns or {}).items():
            role = given if given in ROLES else header_of(given).role
            if role is None:
                raise unknown_name("role in --column", given, ROLES)
            for text in texts if isinstance(texts, list | tuple) else [texts]:
                self.named[_folded(str(text)).strip("\"'")] = role

    def within(self, scope: str) -> "Vocabulary":
        """For one sheet or file, in which a name such as `Orders!Qty` counts too."""
        scoped, prefix = copy.copy(self), _folded(scope) + "!"
        scoped.scope = scope
        scoped.named = self.named | {
            name.removeprefix(prefix): role for name, role in self.named.items() if name.startswith(prefix)
        }
        return scoped

    def header(self, text: str) -> Header:
        return self._as_named(header_of(text))

    def headers(self, texts: Sequence[str]) -> list[Header]:
        """Those of a whole row, which may be that of a known export."""
        placed = (
            it._replace(scope=self.scope, letter=column_letter(at)) for at, it in enumerate(_in_row(texts))
        )
        return list(map(self._as_named, placed))

    def roles_in(self, cells: Sequence[str]) -> set[str]:
        roles = (self._as_named(header).role for header in _in_row(cells) if header.text)
        return {role for role in roles if role not in (None, "ignore")}

    def named_role(self, header: Header) -> str | None:
        """A header may be named with or without its unit, or by its column's letter."""
        names = (f"@{header.letter.lower()}", _folded(header.text), _folded(BRACKETS.sub(" ", header.text)))
        return next((self.named[name] for name in names if name in self.named), None)

    def _as_named(self, header: Header) -> Header:
        role = self.named_role(header) if self.named else None
        return _chosen(header, role) if role else header


def stated_unit(text: str) -> str | None:
    """The unit of time among a header's words, as in `proc_secs`."""
    return next(
        (
            TIME_WORDS[it]
            for it in words_of(text[:_LONGEST])
            if it in TIME_WORDS and it not in ("m", "s", "std")
        ),
        None,
    )


def _chosen(header: Header, role: str) -> Header:
    if role in ("time", "total_time", "setup") and header.role is None and not header.unit.time:
        header = header._replace(unit=header.unit._replace(time=stated_unit(header.text)))
    return header._replace(role=role, rank=CHOSEN, tier=USUAL)


def _in_row(texts: Sequence[str]) -> list[Header]:
    usual, names = list(map(header_of, texts)), list(map(bare_name, texts))
    meanings: dict[str, Meaning] = {}
    for export in EXPORTS:
        if export.has.issubset(names) and all(header.role != export.lacks for header in usual):
            meanings |= export.meanings
    return [
        _with_meaning(header.text, meanings[name], words_of(" ".join(BRACKETS.findall(header.text))))
        if name in meanings
        else header
        for header, name in zip(usual, names, strict=True)
    ]
