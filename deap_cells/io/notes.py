"""How a file was understood, and what had to be assumed."""

import warnings
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import islice

from deap_cells.model.wording import quoted

# A table may give an assumption for each of its columns, so a repeat is sought among the latest only.
_RECALLED = 500


class AssumptionWarning(UserWarning):
    """A file left something unsaid, and the reader assumed it."""


@dataclass
class Notes:
    understood: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    # What each column was read as, by its header's scope, letter and text.
    roles: dict[tuple[str, str, str], str] = field(default_factory=dict)

    def say(self, fact: str) -> None:
        self.understood.append(_valid(fact))

    def assume(self, assumption: str) -> None:
        if (assumption := _valid(assumption)) not in self.assumptions[-_RECALLED:]:
            self.assumptions.append(assumption)

    def lines(self) -> list[str]:
        return [*self.understood, *(f"Assumed: {assumption}" for assumption in self.assumptions)]

    def brief_lines(self) -> list[str]:
        forms = [line.partition(" (")[0] for line in self.understood if line.startswith("Form")]
        return [
            *(f"{form}. `check` shows the columns." for form in forms),
            *self.lines()[len(self.understood) :],
        ]

    def warn(self) -> None:
        """Warn of each assumption, at the line that called our caller."""
        for assumption in self.assumptions:
            warnings.warn(assumption, AssumptionWarning, stacklevel=3)


def _valid(text: str) -> str:
    """A file's name need not be valid Unicode, but a report must."""
    return text.encode(errors="backslashreplace").decode()


def some(values: Collection[object], most: int = 5) -> str:
    """`'a', 'b' and 7 more`."""
    shown = ", ".join(map(quoted, islice(values, most)))
    return f"{shown} and {len(values) - most:,} more" if len(values) > most else shown
