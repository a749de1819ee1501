"""The units that a header can state."""

from collections.abc import Sequence
from typing import NamedTuple

from deap_cells.io.table.roles.lexicon import words

PER_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52}


def _by_word(*kinds: str, **renamed: str) -> dict[str, str]:
    meanings = {kind: kind for kind in kinds} | renamed
    return {word: meaning for kind, meaning in meanings.items() for word in sorted(words(kind))}


TIME_WORDS = _by_word("ms", "s", "min", "h")
PERIOD_ADJECTIVES = _by_word(yearly="year", quarterly="quarter", monthly="month", weekly="week", daily="day")
_PERIODS = _by_word("year", "quarter", "month", "week", "day", "shift")
_KINDS = _by_word("pieces", "batch", "money", "filler", per="filler") | {"%": "percent"}
_SCALES = {"k": 1e3, "thousand": 1e3, "thousands": 1e3, "000": 1e3, "000s": 1e3, "천원": 1e3, "만원": 1e4}
_SCALES |= {"keur": 1e3, "kusd": 1e3, "million": 1e6, "millions": 1e6}
_DIVISORS = {"1": 1, "10": 10, "100": 100, "1000": 1000}
# A clock pattern's last field, and the unit in which its times are then kept.
_CLOCKS = {"hh mm ss": "s", "h mm ss": "s", "mm ss": "s", "m ss": "s", "hh mm": "min", "h mm": "min"}


class Unit(NamedTuple):
    """`min/100 pcs` is time "min", scale 0.01, per {"pieces"}. `$/h` is of {"money"}, per_time "h"."""

    time: str | None = None
    per_time: str | None = None
    period: str | None = None
    clock_end: str | None = None
    scale: float = 1.0
    of: frozenset[str] = frozenset()
    per: frozenset[str] = frozenset()
    unknown: tuple[str, ...] = ()


def unit_of(measure: Sequence[str]) -> Unit:
    """Read a header's words of measure, in which `/` has become `per`."""
    if " ".join(measure) in _CLOCKS:
        return Unit(time="min", clock_end=_CLOCKS[" ".join(measure)])
    unit, below = Unit(), False
    for word in measure:
        below = below or word in words("per")
        unit = _with_word(unit, word, below)
    return unit


def _with_word(unit: Unit, word: str, below: bool) -> Unit:
    """`below` says that the word stands under the line of a fraction."""
    if word in PERIOD_ADJECTIVES or (below and word in _PERIODS):
        return unit._replace(period=PERIOD_ADJECTIVES.get(word) or _PERIODS[word])
    if word in TIME_WORDS:
        return unit._replace(per_time=TIME_WORDS[word]) if below else unit._replace(time=TIME_WORDS[word])
    if word in _SCALES:
        return unit._replace(scale=unit.scale / _SCALES[word] if below else unit.scale * _SCALES[word])
    if below and word in _DIVISORS:
        return unit._replace(scale=unit.scale / _DIVISORS[word])
    kind = "calendar" if word in _PERIODS else _KINDS.get(word)
    if kind is None:
        return unit._replace(unknown=(*unit.unknown, word))
    if kind == "filler":
        return unit
    return unit._replace(per=unit.per | {kind}) if below else unit._replace(of=unit.of | {kind})
