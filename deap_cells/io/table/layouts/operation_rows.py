"""The layout with one row per operation."""

import re
from collections import defaultdict

from deap_cells.io.table.finding.table import Table, is_total
from deap_cells.io.table.layouts.choices import NO_MACHINE, Choices, step_columns
from deap_cells.io.table.layouts.lists import read_facts
from deap_cells.io.table.layouts.routings import Choice, Routings, optional_ids, parts_by_row
from deap_cells.io.table.opening.grid import Row
from deap_cells.io.table.roles.units import TIME_WORDS
from deap_cells.io.table.values.amounts import Amounts
from deap_cells.io.table.values.context import Context
from deap_cells.io.table.values.facts import MACHINE_FACTS, PART_FACTS
from deap_cells.io.table.values.names import Names
from deap_cells.model.wording import quoted

MAX_ALTERNATIVES = 1_000

_STEP = re.compile(
    r"(?:op|oper|operation|step|seq|s|o)?[ .#-]*([0-9]{1,15}(?:[.,][0-9]{1,15})?)\.?", re.IGNORECASE
)


def read_operation_rows(table: Table, context: Context) -> Routings:
    machine_column = table.require("machine")
    _skip_totals(table, machine_column, context)
    parts, machines = parts_by_row(table, context), table.ids(machine_column)
    declared = [machine for part, machine in zip(parts, machines, strict=True) if not part]
    context.machines.list_all(declared)
    _apply_row_units(table)
    amounts = Amounts(table, context)
    columns = step_columns(table, amounts)
    texts = [[""] * len(parts) if column is None else table.cells(column) for column in columns]
    choices = Choices(amounts, columns, texts)

    found: dict[str, dict[str, dict[float, Choice]]] = {
        part: defaultdict(dict) for part in dict.fromkeys(parts) if part
    }
    rows = zip(
        table.rows,
        parts,
        _plans(table, parts),
        _steps(table),
        machines,
        zip(*texts, strict=True),
        strict=True,
    )
    for (number, _), part, plan, step, machine, own in rows:
        if part and machine:
            steps = found[part][plan]
            if machine != NO_MACHINE:
                _add_step(table, number, steps, step, choices.of(number, machine, own))
        elif any(own):
            raise table.fault(f"names no {'machine' if part else 'part'}", number)
    if not all(machines):
        _check_routed(table, parts, found)

    prices = _plan_prices(amounts, parts, machines)
    read_facts(amounts, PART_FACTS, parts)
    _read_machine_facts(amounts, machines)
    table.describe("Layout: one row per operation", context.notes)
    in_order = {
        part: {plan: [steps[step] for step in sorted(steps)] for plan, steps in plans.items()}
        for part, plans in found.items()
    }
    return Routings(in_order, [context.machines[name] for name in declared if name], prices)


def _plan_prices(amounts: Amounts, parts: list[str], machines: list[str]) -> dict[tuple[str, str], float]:
    """A buy-in price in the row of a plan with no machine is that plan's, and so no fact of its part."""
    table = amounts.table
    if NO_MACHINE not in machines or (column := table.find("buy_price")) is None:
        return {}
    values, prices = amounts.read("buy_price", column), {}
    for (_, cells), part, plan, machine in zip(
        table.rows, parts, _plans(table, parts), machines, strict=True
    ):
        if machine == NO_MACHINE and (price := values[cells[column]]) is not None:
            prices[part, plan], cells[column] = price, ""
    return prices


def _skip_totals(table: Table, machine_column: int, context: Context) -> None:
    part_column, last = table.require("part"), table.rows[-1]
    texts = set(table.cells(machine_column))
    labels = {text for text in texts if is_total(text) and " " not in text} - context.machines.listed

    def is_sum(row: Row) -> bool:
        if row.cells[machine_column]:
            return row.cells[machine_column] in labels
        return any(map(is_total, row.cells)) or (row is last and not row.cells[part_column])

    if labels or "" in texts:
        table.skip(is_sum, "totals", context.notes)


def _apply_row_units(table: Table) -> None:
    """Put the unit from a column such as `Unit` after each time."""
    for column in table.candidates("time_unit"):
        units = {text.casefold() for text in table.cells(column) if text}
        if units <= TIME_WORDS.keys() and (times := table.find("time")) is not None:
            table.used[column] = "time_unit"
            for _, cells in table.rows:
                if cells[column] and cells[times]:
                    cells[times] = type(cells[times])(f"{cells[times]} {cells[column]}")
            return


def _plans(table: Table, parts: list[str]) -> list[str]:
    """Each row's plan, where a blank means the part's latest, or plan 1."""
    latest: dict[str, str] = {}
    names = Names("plan")
    plans = []
    for part, text in zip(parts, optional_ids(table, "plan"), strict=True):
        if text:
            latest[part] = names[text]
        plans.append(latest.get(part, "1"))
    return plans


def _steps(table: Table) -> list[float | None]:
    """Each row's place in its plan. A column of words, such as `Turn` and `Mill`, gives none."""
    for column in table.candidates("step"):
        if table.headers[column].rank > 0 and not any(map(_STEP.fullmatch, set(table.cells(column)))):
            table.recast([column], None)
    step_column = table.find("step")
    if step_column is None:
        return [row.number for row in table.rows]
    texts = table.cells(step_column)
    found = {text: _STEP.fullmatch(text) for text in dict.fromkeys(texts)}
    for text, match in found.items():
        if text and not match:
            cause = (
                f"{quoted(text)} is not a step number; to keep the rows' order, say --column ignore=HEADER"
            )
            raise table.fault(cause, table.rows[texts.index(text)].number, step_column)
    numbers = {text: float(match[1].replace(",", ".")) for text, match in found.items() if match}
    return list(map(numbers.get, texts))


def _add_step(table: Table, row: int, steps: dict[float, Choice], step: float | None, choice: Choice) -> None:
    if step is None:
        raise table.fault(
            "has no step number; repeat the one above for an alternative machine", row, table.find("step")
        )
    if step in steps:
        choice = steps[step] + choice
        if len({operation.machine for operation in choice}) < len(choice):
            cause = (
                f"step {step:g} names machine {quoted(choice[-1].machine)} twice; delete one row, "
                "or name the column that tells the plans apart with --column plan=HEADER"
            )
            raise table.fault(cause, row)
        if len(choice) > MAX_ALTERNATIVES:
            raise table.fault(f"step {step:g} has more than the limit of {MAX_ALTERNATIVES:,} machines", row)
    steps[step] = choice


def _check_routed(table: Table, parts: list[str], found: dict[str, dict[str, dict[float, Choice]]]) -> None:
    """A row without a machine may head a part's rows, but not stand among them."""
    machine_column, started = table.require("machine"), set()
    for row, part, plan in zip(table.rows, parts, optional_ids(table, "plan"), strict=True):
        if row.cells[machine_column]:
            started.add(part)
        elif part and (not found[part] or (plan not in found[part] if plan else part in started)):
            cause = f"part {quoted(part)} has no machine here; write {NO_MACHINE} for a plan that needs none"
            raise table.fault(cause, row.number, machine_column)


def _read_machine_facts(amounts: Amounts, texts: list[str]) -> None:
    """Beside the routings, a bare `Price` or `Available` may be the part's, so only clear headers count."""
    table, names = amounts.table, amounts.context.machines
    for role in ("price", "owned"):
        table.recast([column for column in table.candidates(role) if table.headers[column].rank > 0], None)
    if table.has(*MACHINE_FACTS):
        single = [text if "|" not in text or text in names.listed else "" for text in texts]
        read_facts(
            amounts, MACHINE_FACTS, ["" if text in ("", NO_MACHINE) else names[text] for text in single]
        )
