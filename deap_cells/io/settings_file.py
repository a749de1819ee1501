"""The options for reading a shop as a file, since the same export comes every month."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import msgspec

from deap_cells.io.options import DEFAULT_MAX_PLANS, listed
from deap_cells.model.errors import InputError, located
from deap_cells.model.schema import build
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, read_bytes, write_text

VERSION = 1

FILES = ("machines", "demand", "today", "join")


class SavedSettings(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The keywords of `read`. Paths are relative to the settings file."""

    columns: dict[str, list[str]] = {}
    sheet: str | None = None
    form: str | None = msgspec.field(default=None, name="layout")
    rows: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    time_unit: str | None = None
    max_plans: int = DEFAULT_MAX_PLANS
    machines: str | None = None
    demand: str | None = None
    sum_demand: bool = False
    blank_times: bool = False
    join: list[str] = []
    today: str | None = None
    cells: int | None = None
    max_parts: int | None = None
    max_machines: int | None = None
    max_per_cell: int | None = None
    machine_cost: float | None = None
    move_cost: float | None = None
    shared: list[str] = []
    owned: int | None = None
    buy_nothing: bool = False
    same: list[str] = []
    together: list[str] = []
    apart: list[str] = []
    machines_apart: list[str] = []
    max_work: str | float | None = None
    operator_time: str | float | None = None


def settings_text(settings: SavedSettings) -> str:
    return documents.render({"version": VERSION, **msgspec.to_builtins(settings)}) + "\n"


def settings_from_document(document: dict[str, Any]) -> SavedSettings:
    documents.pop_version(document, "settings", VERSION)
    return build(document, SavedSettings)


def stated_settings(given: Mapping[str, Any]) -> SavedSettings:
    return SavedSettings(**{name: it for name, it in given.items() if it is not None})


def save_settings(given: Mapping[str, Any], path: StrPath) -> None:
    stated = stated_settings(given)
    folder = Path(path).parent.resolve()  # `..` leads out of the real folder, and not out of a link to it.
    try:
        write_text(
            path,
            settings_text(with_paths(stated, lambda file: Path(os.path.relpath(file, folder)).as_posix())),
        )
    except UnicodeError:
        raise InputError(f"{path}: cannot hold a name that is not valid Unicode; rename that file") from None


def with_settings(given: Mapping[str, Any], path: StrPath) -> dict[str, Any]:
    """The keywords that are `given`, with the file's in place of those at their defaults."""
    with located(path):
        settings = settings_from_document(documents.parse(read_bytes(path)))
    saved = msgspec.to_builtins(with_paths(settings, lambda file: str(Path(path).parent / file)))
    if "layout" in saved:
        saved["form"] = saved.pop("layout")
    unstated = [
        name
        for name, it in given.items()
        if it is None or it is False or (name == "max_plans" and it == DEFAULT_MAX_PLANS)
    ]
    own = {role: listed(texts) for role, texts in (given["columns"] or {}).items()}
    named = {text for texts in own.values() for text in texts}
    columns = {
        role: [it for it in texts if it not in named] for role, texts in saved.get("columns", {}).items()
    }
    columns |= own | {"ignore": [*columns.get("ignore", ()), *own.get("ignore", ())]}
    return {
        **given,
        **{name: saved[name] for name in unstated if name in saved},
        "columns": {role: it for role, it in columns.items() if it},
    }


def moved_files(settings: SavedSettings, moved: Callable[[str], Any]) -> dict[str, Any]:
    """The fields that name files, with `moved` applied to each file."""
    files = {name: it for name in FILES if (it := getattr(settings, name)) is not None}
    return {name: list(map(moved, it)) if isinstance(it, list) else moved(it) for name, it in files.items()}


def with_paths(settings: SavedSettings, moved: Callable[[str], str]) -> SavedSettings:
    return msgspec.structs.replace(settings, **moved_files(settings, moved))
