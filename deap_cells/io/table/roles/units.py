"""The units that a header can state."""

from collections.abc import Sequence
from typing import NamedTuple

PER_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52}


def _by_word(**words: str) -> dict[str, str]:
    return {word: meaning for meaning, spellings in words.items() for word in spellings.split()}


TIME_WORDS = _by_word(
    ms="ms",
    s="s sec secs second seconds 초",
    min="m min mins minute minutes 분",
    h="h hr hrs hour hours 시간",
)
PERIOD_ADJECTIVES = _by_word(
    year="annual annually yearly pa 연간",
    quarter="quarterly",
    month="monthly 월간",
    week="weekly 주간",
    day="daily",
)
_PERIODS = _by_word(
    year="year years yr y a annum 년",
    quarter="quarter quarters",
    month="month months mo 월",
    week="week weeks wk 주",
    day="day days d 일",
    shift="shift shifts",
)
_KINDS = _by_word(
    pieces="piece pieces pc pcs unit units part parts ea each item items 개",
    batch="batch lot",
    money="$ € £ ¥ ₩ ₹ usd eur gbp krw jpy cny chf inr cad aud 원",
    filler="in per of copy machine period",
    percent="%",
)
_SCALES = {"k": 1e3, "thousand": 1e3, "thousands": 1e3, "000": 1e3, "000s": 1e3, "천원": 1e3, "만원": 1e4}
_SCALES |= {"keur": 1e3, "kusd": 1e3, "million": 1e6, "millions": 1e6}
_DIVISORS = {"10": 10, "100": 100, "1000": 1000}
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


def unit_of(words: Sequence[str]) -> Unit:
    """Read a header's words of measure, in which `/` has become `per`."""
    if " ".join(words) in _CLOCKS:
        return Unit(time="min", clock_end=_CLOCKS[" ".join(words)])
    unit, below = Unit(), False
    for word in words:
        below = below or word == "per"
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
