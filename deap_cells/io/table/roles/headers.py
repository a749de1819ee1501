"""What a column's header means: its role, and its unit."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from deap_cells.io.table.roles.aliases import AMOUNT_HEADERS, ID_HEADERS, ID_SUFFIXES, PLAIN_HEADERS
from deap_cells.io.table.roles.units import PERIOD_ADJECTIVES, TIME_WORDS, Unit, unit_of
from deap_cells.model.errors import unknown_name

CHOSEN = -1  # The rank of a header that the user named.
ROLES = tuple(dict.fromkeys([*ID_HEADERS, *AMOUNT_HEADERS, *PLAIN_HEADERS]))

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[^\W_]+|[$€£¥₩₹%]")
_LONGEST = 80


class Header(NamedTuple):
    """Of two headers with one role, the lower `rank` wins."""

    text: str
    role: str | None = None
    rank: int = 0
    unit: Unit = Unit()


def _ranked(spellings: str) -> Iterator[tuple[str, int]]:
    for rank, group in enumerate(spellings.split(";")):
        for spelling in group.split(","):
            yield spelling.replace(" ", ""), rank


def _meanings() -> dict[str, tuple[str, int]]:
    meanings = {}
    for role, spellings in ID_HEADERS.items():
        # A "Routing No." is not a route, but says which one.
        numbered = {"route": "plan"}.get(role, role)
        for name, rank in _ranked(spellings):
            for suffix, penalty in _ranked(ID_SUFFIXES):
                if role != "step" or not penalty:
                    meanings[name + suffix] = ("step" if name == "sequence" else numbered, rank + 2 * penalty)
    for headers in (ID_HEADERS, AMOUNT_HEADERS, PLAIN_HEADERS):
        for role, spellings in headers.items():
            meanings |= {name: (role, rank) for name, rank in _ranked(spellings)}
    return meanings


_MEANINGS = _meanings()


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return _WORD.findall(spaced.casefold().replace("/", " per ").replace("hourly", "per hour "))


@lru_cache(maxsize=4096)
def header_of(text: str) -> Header:
    """The usual meaning of a header."""
    if len(text) > _LONGEST:
        return Header(text)
    bare = re.sub(r"^\$(.*)\$$", r"\1", BRACKETS.sub(" ", text))
    words, bracketed = words_of(bare), words_of(" ".join(BRACKETS.findall(text)))
    for name, measure in _readings(words):
        role, rank = _MEANINGS.get("".join(name), (None, 0))
        if role and (not measure or (role in AMOUNT_HEADERS and not unit_of(measure).unknown)):
            return _refined(Header(text, role, rank, unit_of(bracketed + measure)))
    unit = unit_of(words + bracketed)
    if unit.time and not unit.unknown and len(words[0] if words else "") > 2:  # Such as "Hours per piece".
        return Header(text, "time", 2, unit)
    return Header(text, unit=unit_of(bracketed))


def _readings(words: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Each way to split the words into a name and a unit, the longest name first."""
    front = 0
    while front < len(words) and words[front] in (*PERIOD_ADJECTIVES, *TIME_WORDS, "per"):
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
    if role is None or header.rank == CHOSEN:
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
        for given, texts in (columns or {}).items():
            role = given if given in ROLES else header_of(given).role
            if role is None:
                raise unknown_name("role in --column", given, ROLES)
            for text in texts if isinstance(texts, list | tuple) else [texts]:
                self.named[_folded(str(text)).strip("\"'")] = role

    def header(self, text: str, letter: str = "") -> Header:
        """A header may be named with or without its unit, or by its column's letter."""
        usual = header_of(text)
        if self.named:
            for name in (_folded(text), _folded(BRACKETS.sub(" ", text)), f"@{letter.lower()}"):
                if name in self.named:
                    return usual._replace(role=self.named[name], rank=CHOSEN)
        return usual

    def roles_in(self, cells: Iterable[str]) -> set[str]:
        return {role for cell in cells if cell and (role := self.header(cell).role) not in (None, "ignore")}
