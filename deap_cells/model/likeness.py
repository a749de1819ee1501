"""Machines whose names suggest one type, such as `Lathe 1` and `Lathe 2`. That is only ever advice."""

import re
from collections import defaultdict
from collections.abc import Iterable

from deap_cells.model.records import Machine

_WORD = re.compile(r"[^\W\d_]+|[&+]")
# These say that something is a machine, and not of which type.
_GENERIC = re.compile(
    "machine|mach|mch|mc|maschine|m[aá]quina|(work)?(station|center|centre)|work|wc|resource|res|equipment"
    "|no|nr|op|operation"
)


def stem_of(name: str) -> str:
    """`Turning` for `Machine 15 - Turning`. Empty if nothing is left but a code."""
    words = [it for it in _WORD.findall(name[:200]) if not _GENERIC.fullmatch(it.casefold())]
    words = [it for it in words if len(it) > 1 or not it.isascii() or not it.isalpha()]
    return stem if len((stem := " ".join(words)).encode()) > 2 else ""


def likely_types(names: Iterable[str]) -> dict[str, list[str]]:
    """By their common words. A word that all of a shop's machines have is no type."""
    alike, count = defaultdict(list), 0
    for name in names:
        alike[stem_of(name).casefold()].append(name)
        count += 1
    return {stem_of(own[0]): own for stem, own in alike.items() if stem and 1 < len(own) < max(count, 4)}


def unmerged_types(machines: Iterable[Machine]) -> dict[str, list[str]]:
    """The likely types among the machines that are not merged yet."""
    return likely_types(it.id for it in machines if not it.units)
