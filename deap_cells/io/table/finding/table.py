"""A header with its rows, whose columns are found by role."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import compress, islice, pairwise

from deap_cells.io.notes import Notes, some
from deap_cells.io.table.opening.grid import DateCell, Row
from deap_cells.io.table.roles.headers import Header, column_letter
from deap_cells.io.table.values.spelling import key_of
from deap_cells.model.errors import InputError
from deap_cells.model.wording import counted, quoted

MOST_WEIGHED = 100

_TOTAL_WORDS = "(?:grand |sub-? ?|sous-)?totals?|sum|(?:zwischen)?summe|gesamt|합계|소계|총계|[合小总][计計]"
_TOTAL = re.compile(rf"\W*(?:{_TOTAL_WORDS})\b.*|.* (?:(?:sub)?total|합계|소계)\W*", re.IGNORECASE)
_BARE_TOTAL = re.compile(rf"\W*(?:{_TOTAL_WORDS})\W*", re.IGNORECASE)


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def is_bare_total(text: str) -> bool:
    """`Total:` is, and the machine `SUM-200` is not."""
    return bool(_BARE_TOTAL.fullmatch(text))


@dataclass(eq=False)
class Table:
    """Every row is as wide as `headers`. `place` names the sheet, and the file if it is a further one.
    A table that was joined from others has `origins`: where each row number came from."""

    place: str
    delimiter: str
    header_row: int
    headers: list[Header]
    rows: list[Row]
    used: dict[int, str] = field(default_factory=dict)
    origins: dict[int, str] = field(default_factory=dict)

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def filled(self, column: int) -> list[str]:
        """Its cells, where a blank is as above."""
        above = ""
        return [above := text or above for text in self.cells(column)]

    def fill_down(self, column: int) -> None:
        """A blank plan or case is as above only within a part."""
        parts = None if self.headers[column].role == "part" else self.owners("part")
        for index, (above, row) in enumerate(pairwise(self.rows)):
            if not row.cells[column] and (parts is None or parts[index] == parts[index + 1]):
                row.cells[column] = above.cells[column]

    def owners(self, role: str) -> list[str]:
        """Each row's part, plan or case, if there is such a column, in one spelling."""
        if (column := self.best(role)) is None:
            return [""] * len(self.rows)
        return list(map(cache(key_of), self.filled(column)))

    def routings(self) -> list[tuple[str, ...]]:
        """For each row, what it shares with the other rows of one route."""
        return list(zip(*map(self.owners, ("part", "plan", "case")), strict=True))

    def left_out(self, *roles: str) -> list[int]:
        """The named columns that hold anything, and have no role or are guessed to have one of `roles`.

        Only the first are given, since weighing one against the others takes time.
        """
        columns = (
            column
            for column, header in enumerate(self.headers)
            if header.role in (None, *roles) and header.text and header.is_guess and column not in self.used
            if any(row.cells[column] for row in self.rows)
        )
        return list(islice(columns, MOST_WEIGHED))

    def candidates(self, role: str) -> list[int]:
        """The columns with that role that hold anything."""
        with_role = (column for column, header in enumerate(self.headers) if header.role == role)
        return [column for column in with_role if any(row.cells[column] for row in self.rows)]

    def best(self, role: str) -> int | None:
        """As `find`, but it settles nothing."""
        return min(self.candidates(role), key=lambda column: self.headers[column].precedence, default=None)

    def has(self, *roles: str) -> bool:
        return any(map(self.candidates, roles))

    def find(self, role: str) -> int | None:
        """The one column with that role, which from now on counts as used."""
        candidates = self.candidates(role)
        if not candidates:
            return None
        best, *others = sorted(candidates, key=lambda column: self.headers[column].precedence)
        for other in others:
            if self.headers[other].precedence == self.headers[best].precedence and self.cells(
                other
            ) != self.cells(best):
                raise self.fault(
                    f"columns {self.label(best)} and {self.label(other)} could both be the {role}; "
                    f"name one with --column {role}=HEADER",
                    self.header_row,
                )
        self.used[best] = role
        return best

    def require(self, role: str) -> int:
        column = self.find(role)
        if not self.rows:
            raise self.fault("there are no rows under this header", self.header_row)
        if column is None:
            headers = some([header.text for header in self.headers if header.text], 12)
            raise self.fault(
                f"no {role} column with values among {headers}; name it with --column {role}=HEADER",
                self.header_row,
            )
        return column

    def ids(self, column: int) -> list[str]:
        """A column of names."""
        for row in () if self.delimiter else self.rows:  # A text file has no dates.
            if type(row.cells[column]) is DateCell:
                cause = f"{row.cells[column]} is a date; format the column as text, and type the value again"
                raise self.fault(cause, row.number, column)
        return self.cells(column)

    def recast(self, columns: Iterable[int], role: str | None) -> None:
        for column in columns:
            self.headers[column] = self.headers[column]._replace(role=role)

    def skip(self, unwanted: Callable[[Row], bool], what: str, notes: Notes) -> None:
        """Drop some rows, and say so."""
        flags = list(map(unwanted, self.rows))
        if any(flags):
            skipped = [row.number for row in compress(self.rows, flags)]
            first = next(filter(None, next(compress(self.rows, flags)).cells))
            notes.assume(self.at(f"{what} are left out: row {some(skipped)}, starting with {quoted(first)}"))
            self.rows = [row for row, flag in zip(self.rows, flags, strict=True) if not flag]

    def name(self, column: int) -> str:
        """Its header, with its letter if another has the same."""
        text = self.headers[column].text
        return self.label(column) if sum(it.text == text for it in self.headers) > 1 else quoted(text)

    def label(self, column: int) -> str:
        header = self.headers[column]
        return f"{header.letter or column_letter(column)} ({quoted(header.text)})"

    def at(self, message: str, row: int | None = None, column: int | None = None) -> str:
        """The message after its place."""
        row_places = [self.origins[row]] if row in self.origins else [self.place, row and f"row {row}"]
        places = [*row_places, column is not None and f"column {self.label(column)}"]
        place = ", ".join(place for place in places if isinstance(place, str) and place)
        return f"{place}: {message}" if place else message

    def row_place(self, row: int) -> str:
        return self.at("", row).rstrip(": ")

    def fault(self, message: str, row: int | None = None, column: int | None = None) -> InputError:
        return InputError(self.at(message + self._second_table(row or 0), row, column))

    def _second_table(self, faulty: int) -> str:
        """A row of words after a blank one may be a header that is not understood."""
        for above, (number, cells) in pairwise(self.rows):
            is_words = sum(map(bool, cells)) > 1 and not any(text[-1:].isdecimal() for text in cells)
            if above.number + 1 < number <= faulty and is_words:
                return f"; if row {number} starts a second table, move that to a sheet or file of its own"
        return ""

    def describe(self, form: str, notes: Notes) -> None:
        """Say what the table is, and what became of each column."""
        where = f"{self.place}, " if self.place else ""
        notes.say(
            f"{form} ({where}{counted(len(self.rows), 'row')} under the header in row {self.header_row})"
        )
        roles = (
            f"{role} = {quoted(self.headers[column].text)}"
            for column, role in sorted(self.used.items())
            if role
        )
        unused = [
            header.text or column_letter(column)
            for column, header in enumerate(self.headers)
            if column not in self.used and any(row.cells[column] for row in self.rows)
        ]
        notes.roles |= {self.headers[column].address: role for column, role in self.used.items()}
        notes.say(f"  Columns: {', '.join(roles)}")
        if unused:
            notes.assume(self.at(f"these columns are left out: {some(unused, 12)} (--column ROLE=HEADER)"))
