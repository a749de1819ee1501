"""Turn the text of one step, such as `M1|M2` with the times `3|4`, into its operations."""

from collections.abc import Iterable, Sequence

from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.forms.routings import Choice, parts_by_row
from deap_cells.io.table.roles.headers import CHOSEN
from deap_cells.io.table.values.amounts import Amounts
from deap_cells.io.table.values.bases import PER_LOT, pieces_by_row
from deap_cells.model.records import Operation
from deap_cells.model.wording import quoted

NO_MACHINE = "(none)"
STEP_ROLES = ("time", "setup", "cost")


def amount_columns(table: Table, amounts: Amounts) -> list[int | None]:
    """The columns of the time, the set-up and the cost."""
    notes = amounts.context.notes
    time, setup, cost = map(table.find, STEP_ROLES)
    if time is None:
        notes.assume("there are no times, so machines carry no load (--column time=HEADER)")
    if cost is not None and table.headers[cost].rank not in (0, CHOSEN):
        name = quoted(table.headers[cost].text)
        notes.assume(f"{name} is each operation's cost per piece (--column price=HEADER, or ignore=HEADER)")
    return [time, setup, cost]


class Choices:
    """`texts` holds, for each of `columns`, all the steps' texts."""

    def __init__(
        self, amounts: Amounts, columns: Sequence[int | None], texts: Iterable[Iterable[str]]
    ) -> None:
        self.table, self.context, self.columns = amounts.table, amounts.context, columns
        self.values = [
            {"": None} if column is None else amounts.read(role, column, _alternatives_in(own))
            for role, column, own in zip(STEP_ROLES, columns, texts, strict=True)
        ]
        self.pieces = pieces_by_row(amounts, columns[0])
        if lots := {number for number, pieces in self.pieces.items() if pieces == PER_LOT}:
            rows = zip(self.table.rows, parts_by_row(self.table, self.context), strict=True)
            self.context.parts_timed_per_lot |= {part for row, part in rows if row.number in lots}

    def of(self, row: int, machines: str, texts: Sequence[str]) -> Choice:
        """The operations that a step may choose from."""
        if "|" not in machines or machines in self.context.machines.listed:
            return (self._operation(row, machines, texts),)
        names = _alternatives(machines)
        if not all(names):
            raise self.table.fault(f"{quoted(machines)} has a blank among its machines", row)
        split = [own * len(names) if len(own) == 1 else own for own in map(_alternatives, texts)]
        if any(len(own) != len(names) for own in split):
            raise self._mismatch(row, machines)
        return tuple(self._operation(row, name, own) for name, *own in zip(names, *split, strict=True))

    def _operation(self, row: int, machine: str, texts: Sequence[str]) -> Operation:
        times, setups, costs = self.values
        try:
            time, setup, cost = times[texts[0]], setups[texts[1]], costs[texts[2]]
        except KeyError:
            raise self._mismatch(row, machine) from None
        if time is None and self.columns[0] is not None:
            if not self.context.options.blank_times:
                cause = f"no time on {quoted(machine)}; write 0 if it takes none, or give --blank-times"
                raise self.table.fault(cause, row, self.columns[0])
            self.context.notes.assume("an operation whose time is blank takes none, and so adds no load")
        if time and (pieces := self.pieces.get(row)):
            time, setup = (0.0, (setup or 0.0) + time) if pieces == PER_LOT else (time / pieces, setup)
        return Operation(self.context.machines[machine], time or 0.0, cost, setup or 0.0)

    def _mismatch(self, row: int, machines: str) -> Exception:
        return self.table.fault(f"{quoted(machines)} needs one time, or one for each machine", row)


def _alternatives(text: str) -> list[str]:
    return [piece.strip() for piece in text.split("|")] if "|" in text else [text]


def _alternatives_in(texts: Iterable[str]) -> list[str]:
    return [piece for text in dict.fromkeys(texts) for piece in _alternatives(text)]
