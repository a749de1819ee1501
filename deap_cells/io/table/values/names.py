"""Match the spellings of one id: `Lathe` and `LATHE`, `7` and `7.0`, but never `007` and `7`."""

import re
import unicodedata
from collections.abc import Iterable

from deap_cells.io.notes import Notes, some
from deap_cells.io.table.finding.table import is_total

_WHOLE = re.compile(r"([0-9]+)[.,]0{1,2}")
_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]{2}")


def key_of(text: str) -> str:
    if whole := _WHOLE.fullmatch(text):
        return whole[1]
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def natural_order(text: str) -> list[str]:
    """A sort key that puts M2 before M10."""
    return [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), text.casefold()), text]


class Names(dict[str, str]):
    """Maps each spelling to its id, which is the first spelling met.

    Spellings that stand side by side in `listed`, a machine or demand list, are different ids.
    """

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.listed: set[str] = set()
        self._listed_by_key: dict[str, str] = {}
        self._ids: dict[str, str] = {}

    def list_all(self, texts: Iterable[str]) -> None:
        for text in filter(None, texts):
            self.listed.add(text)
            rival = self._listed_by_key.setdefault(key_of(text), str(text))
            if rival != text:
                self.update({rival: rival, text: str(text)})

    def __missing__(self, text: str) -> str:
        key = key_of(text)
        listed = self._listed_by_key.get(key, "")
        spelling = listed if listed == key and _WHOLE.fullmatch(text) else str(text)
        name = self[text] = self._ids.setdefault(key, spelling)
        return name

    def tell(self, notes: Notes) -> None:
        merged = [f"{text} = {name}" for text, name in self.items() if text != name]
        if merged:
            notes.assume(f"these spellings mean one {self.kind}: {some(merged)}")
        if doubtful := [text for text in self if text.startswith(("#", "//")) or is_total(text)]:
            notes.assume(f"{some(doubtful)} are {self.kind} ids, not comments, errors or totals")
        rounded = [text for text in self if "E+" in text and _ROUNDED.fullmatch(text)]
        if rounded:
            notes.assume(f"{some(rounded)} are whole {self.kind} ids, though a spreadsheet may have cut them")
