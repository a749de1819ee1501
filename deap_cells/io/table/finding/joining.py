"""Put linked tables together as one table of routings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from deap_cells.io.notes import Notes, some
from deap_cells.io.table.finding.search import routing_headers
from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.opening.grid import Row, check_size
from deap_cells.io.table.roles.headers import CHOSEN, Header, Vocabulary, bare_name, words_of
from deap_cells.model.errors import located

# A column of one table, and the column of another that holds the same ids.
Keys = list[tuple[int, int]]

_KEY_ROLES = ("part", "plan", "step", "route", "machine")
_ID_WORDS = ("id", "no", "nr", "number", "code", "key", "name")
_MOST_COLUMNS = 200


def as_routings(table: Table, vocabulary: Vocabulary) -> Table:
    """A table with no parts was taken for a machine list, in which a quantity is what is owned."""
    texts = [header.text for header in table.headers]
    return replace(table, headers=routing_headers(texts, vocabulary.within(table.headers[0].scope)))


def keys_of(left: Table, right: Table, *, any_header: bool = False) -> Keys:
    """The columns of ids that both have, and whose values meet.

    Failing those, one named after the other table.
    """
    pairs = [
        (at, other_at, header, other)
        for at, header in enumerate(left.headers[:_MOST_COLUMNS])
        for other_at, other in enumerate(right.headers[:_MOST_COLUMNS])
    ]
    same = [
        (at, other_at)
        for at, other_at, header, other in pairs
        if _is_same_id(header, other) or (any_header and header.role is None and _is_same_name(header, other))
    ]
    named = [
        (at, other_at)
        for at, other_at, one, other in pairs
        if _refers_to(one, other) or _refers_to(other, one)
    ]
    return list(_meeting(left, right, same)) or list(_meeting(left, right, named))[:1]


def _is_same_name(header: Header, other: Header) -> bool:
    return bool(header.text) and bare_name(header.text) == bare_name(other.text)


def _is_same_id(header: Header, other: Header) -> bool:
    if header.role in ("part", "machine") and header.role == other.role:
        return True
    own = words_of(header.text)
    is_id = header.role in _KEY_ROLES or (header.role is None and bool(own) and own[-1] in _ID_WORDS)
    return is_id and _is_same_name(header, other)


def _refers_to(header: Header, other: Header) -> bool:
    """As `Operation` does to the `Name` in the sheet of operations."""
    stem = "".join(word for word in words_of(header.text) if word not in _ID_WORDS)
    return bool(stem) and bare_name(other.text) in _ID_WORDS and bare_name(other.scope).startswith(stem)


def _meeting(left: Table, right: Table, keys: Keys) -> Iterator[tuple[int, int]]:
    for at, other_at in keys:
        own, other = set(left.cells(at)) - {""}, set(right.cells(other_at)) - {""}
        if 2 * len(own & other) > min(len(own), len(other)):
            yield at, other_at


def joined(left: Table, right: Table, keys: Keys, notes: Notes) -> Table:
    """Each row of `left` beside each of `right` that has its keys, in that order."""
    place = f"{_name(left)} joined with {_name(right)}"
    own_keys, other_keys = zip(*keys, strict=True)
    matches: defaultdict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in right.rows:
        matches[_key(row, other_keys)].append(row)
    pairs = [(row, matches.get(_key(row, own_keys), [])) for row in left.rows]
    kept = [column for column in range(len(right.headers)) if column not in other_keys]
    headers = [*left.headers, *(right.headers[column] for column in kept)]
    with located(place):
        check_size(size := sum(len(others) for _, others in pairs), size * len(headers))
    found = {_key(row, own_keys) for row in left.rows}
    left.skip(lambda row: _key(row, own_keys) not in matches, f"rows with no match in {_name(right)}", notes)
    right.skip(lambda row: _key(row, other_keys) not in found, f"rows with no match in {_name(left)}", notes)
    table = Table(place, left.delimiter or right.delimiter, left.header_row, headers, [])
    # Rows are numbered past the header's, so that a fault in the header keeps its own place.
    for number, (row, other) in enumerate(
        ((row, it) for row, others in pairs for it in others), left.header_row + 1
    ):
        table.rows.append(Row(number, [*row.cells, *(other.cells[column] for column in kept)]))
        table.origins[number] = f"{left.row_place(row.number)} with {right.row_place(other.number)}"
    if right.has("machine") and not left.has("machine"):
        _keep_steps_apart(table, left, own_keys, [len(others) for _, others in pairs])
    shared = some([left.headers[column].text for column in own_keys])
    notes.assume(f"{_name(left)} and {_name(right)} are joined on {shared}")
    return table


def _keep_steps_apart(table: Table, left: Table, keys: Sequence[int], counts: list[int]) -> None:
    """Where a row of `left` is an operation, the machines that it is joined with are its alternatives."""
    roles = {left.headers[column].role for column in keys}
    table.recast(
        [at for at in keys if table.headers[at].role == "step" and not _holds_numbers(table, at)], "ignore"
    )
    if any(
        _holds_numbers(table, column) for column in (*table.candidates("step"), *table.candidates("route"))
    ) or roles <= {
        "part",
        "plan",
        "route",
    }:
        return
    table.headers.append(Header("the order of the operations", "step", CHOSEN))
    steps = (str(step) for step, count in enumerate(counts, 1) for _ in range(count))
    for row, step in zip(table.rows, steps, strict=True):
        row.cells.append(step)


def _holds_numbers(table: Table, column: int) -> bool:
    return all(text[:1].isdecimal() for text in table.cells(column))


def _key(row: Row, columns: Sequence[int]) -> tuple[str, ...]:
    return tuple(row.cells[column] for column in columns)


def _name(table: Table) -> str:
    return table.place or "the first table"
