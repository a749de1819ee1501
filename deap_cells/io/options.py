"""What a user may say about a file, to supply what it lacks or to settle what is ambiguous."""

import csv
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from deap_cells.model.checks import check_amount, check_count, check_type
from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.records import LISTS
from deap_cells.model.validation import MAX_PLANS_PER_PART
from deap_cells.model.wording import quoted
from deap_cells.storage.files import StrPath, read_bytes

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd


@dataclass(frozen=True)
class HeldFile:
    """A file's content, in memory. Its `name` is for messages and for its extension, and is never opened."""

    name: str
    content: bytes

    def __str__(self) -> str:
        return self.name


Source: TypeAlias = "StrPath | HeldFile | pd.DataFrame | np.ndarray[Any, Any]"

IdLists: TypeAlias = str | Iterable[str | Iterable[str]]

DEFAULT_MAX_PLANS = 100
_CHOICES = {
    "decimal": ("point", "comma"),
    "time_unit": ("s", "min", "h"),
    "rows": ("parts", "machines"),
    "form": ("steps", "machines"),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """See `formats.read`."""

    machine_cost: float | None = None
    machines: "Source | None" = None
    demand: "Source | None" = None
    sum_demand: bool = False
    blank_times: bool = False
    columns: Mapping[str, str | list[str]] | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    time_unit: str | None = None
    rows: str | None = None
    max_plans: int = DEFAULT_MAX_PLANS
    move_cost: float | None = None
    shared: str | Iterable[str] | None = None
    owned: int | None = None
    buy_nothing: bool = False
    max_machines: int | None = None
    max_per_cell: int | None = None
    today: "Source | None" = None
    join: "Source | Iterable[Source] | None" = None
    form: str | None = None
    same: IdLists | None = None
    together: IdLists | None = None
    apart: IdLists | None = None
    machines_apart: IdLists | None = None
    max_work: float | str | None = None
    operator_time: float | str | None = None

    def __post_init__(self) -> None:
        checks = {
            "machine_cost": check_amount,
            "move_cost": check_amount,
            "owned": check_count,
            "max_machines": partial(check_count, least=1),
            "max_per_cell": check_count,
        }
        for name, check in checks.items():
            if getattr(self, name) is not None:
                check(f"--{name.replace('_', '-')}", getattr(self, name))  # type: ignore[operator]
        check_count("--max-plans", self.max_plans, least=1, most=MAX_PLANS_PER_PART)
        if self.decimal in (".", ","):
            object.__setattr__(self, "decimal", "point" if self.decimal == "." else "comma")
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise unknown_name(f"--{name.replace('_', '-')}", str(getattr(self, name)), choices)
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(f"unknown --encoding {quoted(self.encoding)}; try utf-8 or cp1252") from None

    @property
    def joins(self) -> list[Source]:
        return [] if self.join is None else listed(self.join)

    def flags(self) -> list[str]:
        """Those of the command line that give these options."""
        found = []
        for name, value in ((it.name, getattr(self, it.name)) for it in fields(self)):
            flag = "--column" if name == "columns" else f"--{name.replace('_', '-')}"
            if isinstance(value, Mapping):
                value = [f"{role}={text}" for role, texts in value.items() for text in listed(texts)]
            if name in ("same", *LISTS) and value:
                value = [it if isinstance(it, str) else ",".join(map(str, it)) for it in listed(value)]
            if value is True:
                found.append(flag)
            elif (
                value is not None
                and value is not False
                and not (name == "max_plans" and value == DEFAULT_MAX_PLANS)
            ):
                found += (
                    word
                    for it in listed(value)
                    for word in (flag, "FILE" if hasattr(it, "columns") else str(it))
                )
        return found


def listed(value: Any) -> list[Any]:
    """One value, or several, as a list."""
    return list(value) if isinstance(value, list | tuple | set) else [value]


def id_lists(given: IdLists | None) -> list[list[str]]:
    """A text is one list, with commas between its ids and quotation marks round any that holds one."""
    lists = [given] if isinstance(given, str) else given or ()
    check_type("the lists", lists, Iterable, "lists of ids")
    found = []
    for own in lists:
        check_type("a list", own, Iterable, 'a list of ids, or a text such as "A,B"')
        names = (
            next(csv.reader([own.replace("\n", " ").replace("\r", " ")], skipinitialspace=True), [])
            if isinstance(own, str)
            else own
        )
        found.append([str(name).strip() if isinstance(own, str) else str(name) for name in names])
        if len(found[-1]) < 2:
            raise InputError(f"a list needs at least two ids, as in A,B, and not {quoted(own)}")
    return found


def is_path(source: object) -> TypeGuard[StrPath]:
    return isinstance(source, str | os.PathLike)


def content_of(source: Source) -> bytes | None:
    """None for a frame or an array."""
    if isinstance(source, HeldFile):
        return source.content
    return read_bytes(source) if is_path(source) else None


def source_name(source: Source) -> str:
    """What messages call a source."""
    if is_path(source) or isinstance(source, HeldFile):
        return str(source)
    return "the array" if hasattr(source, "dtype") else "the frame"
