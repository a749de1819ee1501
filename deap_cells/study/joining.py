"""Take runs that another program made, from a frame."""

import math
import warnings
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import pandas as pd

from deap_cells.model.checks import check_amount, check_count, check_type
from deap_cells.model.errors import InputError, located, unknown_name
from deap_cells.model.runs import Improvement
from deap_cells.model.wording import printable, quoted
from deap_cells.study.trial import Key, Outcome

_SPENT = ("seconds", "generations", "evaluations")


def outcomes_in(
    rows: pd.DataFrame, instances: Collection[str], objectives: Sequence[str], budget: Mapping[str, float]
) -> list[Outcome]:
    """A row is a run, or with `objectives` one point of a run. By default it spent the `budget`."""
    check_type("the rows", rows, pd.DataFrame, "a pandas frame")
    needed = [*Key._fields, *(objectives or ["cost"])]
    if missing := [name for name in needed if list(rows).count(name) != 1]:
        raise InputError(f"the rows need one column {quoted(missing[0])}, and in all {', '.join(needed)}")
    if unused := [quoted(name) for name in rows if name not in (*needed, *_SPENT)]:
        warnings.warn(f"these columns are not used: {', '.join(unused)}", stacklevel=3)
    runs: dict[Key, list[tuple[Any, ...]]] = {}
    for label, row in zip(rows.index, rows.to_dict("records"), strict=True):
        with located(f"row {quoted(label)}"):
            key = _key_of(row, instances)
            if key in runs and not objectives:
                raise InputError("repeats an instance, algorithm and seed")
            values = [_value(name, row[name]) for name in needed[len(key) :]]
            if None in values and any(it is not None for it in values):
                raise InputError("has only some of the objectives")
            spent = [budget.get(name, 0) if pd.isna(row.get(name)) else row[name] for name in _SPENT]
            for name, used in zip(_SPENT, spent, strict=True):
                check_amount(name, used)
            runs.setdefault(key, []).append((float(spent[0]), int(spent[1]), int(spent[2]), tuple(values)))
    return [_outcome(key, found, bool(objectives)) for key, found in runs.items()]


def _key_of(row: dict[Any, Any], instances: Collection[str]) -> Key:
    if (name := str(row["instance"])) not in instances:
        raise unknown_name("instance", name, instances)
    if pd.isna(row["algorithm"]):
        raise InputError("names no algorithm")
    seed = int(row["seed"]) if isinstance(row["seed"], float) and row["seed"].is_integer() else row["seed"]
    check_count("the seed", seed, most=2**63 - 1)
    return Key(name, printable(str(row["algorithm"])), int(seed))


def _value(name: str, value: Any) -> float | None:
    """A blank, or infinity, stands for no design."""
    if pd.isna(value) or value == math.inf:
        return None
    if not isinstance(value, int | float) or value == -math.inf:
        raise InputError(f"{name} must be a number, not {quoted(value)}")
    return float(value)


def _outcome(key: Key, found: list[tuple[Any, ...]], is_front: bool) -> Outcome:
    end = max(row[:3] for row in found)
    spent = dict(zip(_SPENT, end, strict=True))
    points = tuple(row[3] for row in found if None not in row[3])
    if not points:
        return Outcome(key, "unknown", **spent)
    if is_front:
        return Outcome(key, "feasible", points=points, trail=tuple((*end, it) for it in points), **spent)
    return Outcome(key, "feasible", points[0][0], history=(Improvement(*end, *points[0]),), **spent)
