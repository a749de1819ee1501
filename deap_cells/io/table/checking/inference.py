"""Which columns look like the roles that no header names. That is only ever advice."""

from collections.abc import Iterator

from deap_cells.io.notes import some
from deap_cells.io.table.checking import evidence
from deap_cells.io.table.checking.advice import Doubt
from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.roles.headers import CHOSEN, bare_name
from deap_cells.io.table.roles.steps import counts_steps
from deap_cells.model.wording import quoted

_MOST_COLUMNS = 60


def missing_keys(table: Table) -> Iterator[Doubt]:
    """For a table that lacks its part or its machine. Each column that is inferred takes its role."""
    parts = table.best("part")
    if parts is None and (first := _names_of_rows(table)) is not None:
        yield _proposal(table, "part", first)
        if not table.has("route") and not counts_steps([header.text for header in table.headers]):
            yield from false_machines(table, [at for at, it in enumerate(table.headers) if it.role is None])
        return
    if parts is None:
        parts = _likely_parts(table)
        yield _proposal(table, "part", parts)
    if not table.has("machine", "route"):
        yield _proposal(table, "machine", _likely_machines(table, parts))
    if parts is None:
        if not table.has("time") and any(evidence.holds_numbers(table.cells(it)) for it in _free(table)):
            yield Doubt("none names the time", [("time", None)])
        return
    for role, columns in _likely_numbers(table, table.cells(parts)).items():
        if columns and not table.has(role):
            yield _proposal(table, role, columns[0] if len(columns) == 1 else None)


def false_machines(table: Table, columns: list[int]) -> Iterator[Doubt]:
    """Of the columns that would each be taken for a machine."""
    for column in columns:
        if evidence.names_something_else(text := table.headers[column].text):
            yield Doubt(f"{quoted(text)} does not look like a machine", [("ignore", column)])


def _proposal(table: Table, role: str, column: int | None) -> Doubt:
    if column is None:
        headers = some([table.headers[at].text for at in _free(table)], 8)
        return Doubt(f"no header names the {role}{headers and f', among {headers}'}", [(role, None)])
    table.headers[column] = table.headers[column]._replace(role=role, rank=CHOSEN)
    return Doubt(
        f"no header names the {role}, and {quoted(table.headers[column].text)} looks like it",
        [(role, column)],
    )


def _free(table: Table, *roles: str) -> list[int]:
    """The full columns with no role yet, or one of `roles`."""
    return [
        column
        for column, header in enumerate(table.headers[:_MOST_COLUMNS])
        if header.text
        and header.rank != CHOSEN
        and (header.role in (None, *roles) or bare_name(header.text) in ("name", "no"))
        and all(table.cells(column))
        and not evidence.mentions(header.text, "people")
        and not (evidence.names_something_else(header.text) and evidence.holds_numbers(table.cells(column)))
    ]


def _one_of(table: Table, columns: list[int]) -> int | None:
    """The first, if they all divide the rows alike."""
    is_one = columns and all(
        evidence.are_alike(table.cells(columns[0]), table.cells(it)) for it in columns[1:]
    )
    return columns[0] if is_one else None


def _names_of_rows(table: Table) -> int | None:
    """The first column, if it names each row of a table that needs no column of machines."""
    free, texts = _free(table), [header.text for header in table.headers]
    if not free or free[0] or len(set(names := table.cells(0))) < len(names) or evidence.holds_numbers(names):
        return None
    unknown = [at for at, header in enumerate(table.headers) if header.role is None and header.text]
    is_wide = (
        not table.has("machine", "time")
        and sum(evidence.holds_numbers(table.cells(at)) for at in unknown) > 1
    )
    return 0 if table.has("route") or counts_steps(texts) or is_wide else None


def _likely_parts(table: Table) -> int | None:
    columns = {column: table.cells(column) for column in _free(table, "plan", "step")}
    in_runs = [
        at
        for at, texts in columns.items()
        if 1 < len(set(texts)) < len(texts) and evidence.comes_in_runs(texts)
    ]
    routings = [column for column in in_runs if table.headers[column].role == "plan"]
    names = [column for column in in_runs if not evidence.holds_numbers(columns[column])]
    return _one_of(table, routings or names or in_runs)


def _likely_machines(table: Table, parts: int | None) -> int | None:
    """Names that recur from part to part."""
    columns = {column: table.cells(column) for column in _free(table)}
    names = [
        column
        for column, texts in columns.items()
        if not evidence.holds_numbers(texts)
        and len(set(texts)) < len(texts)
        and not (
            evidence.comes_in_runs(texts) if parts is None else evidence.determines(table.cells(parts), texts)
        )
    ]
    likeliest = [column for column in names if evidence.holds_machine_names(columns[column])]
    return _one_of(table, likeliest or names)


def _likely_numbers(table: Table, parts: list[str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {"step": [], "time": [], "volume": []}
    for column in _free(table):
        texts = table.cells(column)
        if not evidence.holds_numbers(texts) or len(set(texts)) == 1:
            continue
        if evidence.is_like_a_time(table.headers[column]):
            found["time"].append(column)
        elif evidence.determines(parts, texts):
            found["volume"].append(column)
        else:
            found["step" if _counts_up(parts, texts) else "time"].append(column)
    named = [column for column in found["time"] if evidence.is_like_a_time(table.headers[column])]
    return found | {"time": named or found["time"]}


def _counts_up(parts: list[str], texts: list[str]) -> bool:
    """Whether every part's numbers start alike, and never fall."""
    orders, firsts = evidence.orders_within(parts, texts), dict(zip(parts[::-1], texts[::-1], strict=True))
    return bool(orders) and all(own == sorted(own) for own in orders or ()) and len(set(firsts.values())) == 1
