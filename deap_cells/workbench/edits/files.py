"""Step 1: the files, their uses, the roles of their columns, and the settings."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath
from typing import Any, Literal

import msgspec

from deap_cells.io.bundled import example_paths
from deap_cells.io.options import HeldFile, listed
from deap_cells.io.readers import is_json
from deap_cells.io.result_json import result_from_document
from deap_cells.io.settings_file import FILES, SavedSettings, settings_from_document, with_paths
from deap_cells.io.table.checking.advice import reference
from deap_cells.io.table.roles.headers import Header
from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError, located, unknown_name
from deap_cells.model.likeness import unmerged_types
from deap_cells.model.wording import printable
from deap_cells.storage import documents
from deap_cells.storage.files import read_bytes
from deap_cells.workbench.edits import item_at
from deap_cells.workbench.previews import FOR_READING, likely_use
from deap_cells.workbench.pricing import PricedScenario, priced
from deap_cells.workbench.reading import ShopReading, read_options, uses_of
from deap_cells.workbench.scenario import CellChoices, FloorChoices, FloorFields, Inputs, Scenario, with_field
from deap_cells.workbench.store import WorkFile

MOST_FILES = 20
_TYPED = [name for name in SavedSettings.__struct_fields__ if name not in (*FILES, "columns")]


def plain_name(path: str) -> str:
    """Without its folders, of any system."""
    return printable(PureWindowsPath(path).name[-255:]) or "file"


def _with_settings(scenario: Scenario, settings: SavedSettings) -> Scenario:
    read_options(settings)
    return scenario.but(inputs=scenario.inputs.but(settings=settings))


def _changed(now: PricedScenario, **changes: Any) -> Scenario:
    return _with_settings(now.scenario, msgspec.structs.replace(now.scenario.inputs.settings, **changes))


def add_file(scenario: Scenario, file: HeldFile, work: WorkFile) -> Scenario:
    """It replaces one of its name. Otherwise it takes the use that it seems to have, if that is free."""
    scenario = Scenario() if scenario.inputs.is_example else scenario
    with located(file):
        document = documents.parse(file.content) if is_json(Path(file.name), file.content) else None
        if document is not None and document.keys().isdisjoint(("parts", "status", "stations", "front")):
            return _with_dropped_settings(scenario, settings_from_document(document))
        design = result_from_document(document).design if document and "status" in document else None
    inputs = scenario.inputs
    use, uses = likely_use(file, read_options(inputs.settings)), uses_of(inputs)
    check_count("the number of files", len({*inputs.files, file.name}), most=MOST_FILES)
    inputs = inputs.but(files=inputs.files | {file.name: work.add_file(file.content)})
    if not uses.get(file.name) and use not in map(uses.get, inputs.files):
        inputs = _using(inputs, file.name, use)
    if design and inputs.routing == file.name:
        scenario = scenario.but(cells=CellChoices(design.assignments, design.sent_out))
    return scenario.but(inputs=inputs)


def _with_dropped_settings(scenario: Scenario, dropped: SavedSettings) -> Scenario:
    """Their paths become names of dropped files. A list stays in use unless they name one that is here."""
    named, inputs, lists = with_paths(dropped, plain_name), scenario.inputs, {}
    for use in FILES:
        is_here = not inputs.files.keys().isdisjoint(listed(getattr(named, use)))
        if not is_here and (in_use := getattr(inputs.settings, use)):
            lists[use] = in_use
    return _with_settings(scenario, msgspec.structs.replace(named, **lists))


def _using(inputs: Inputs, name: str, use: str) -> Inputs:
    settings, named = inputs.settings, dict[str, Any]()
    for field in (it for it in FILES if it != "join" and (it == use or getattr(settings, it) == name)):
        named[field] = name if field == use else None
    named["join"] = [it for it in settings.join if it != name] + [name] * (use == "join")
    routing = name if use == "routing" else None if inputs.routing == name else inputs.routing
    return inputs.but(routing=routing, settings=msgspec.structs.replace(settings, **named))


def use_file(
    now: PricedScenario, file: int, value: Literal["routing", "machines", "demand", "today", "join", ""]
) -> Scenario:
    return now.scenario.but(inputs=_using(now.scenario.inputs, item_at(now.reading.uses, file), value))


def remove_file(now: PricedScenario, file: int) -> Scenario:
    inputs = _using(now.scenario.inputs, name := item_at(now.reading.uses, file), "")
    files = {own: digest for own, digest in inputs.files.items() if own != name}
    return now.scenario.but(inputs=inputs.but(files=files))


def start_again(now: PricedScenario) -> Scenario:
    return Scenario()


def open_example(now: PricedScenario) -> Scenario:
    routing, machines = paths = example_paths()
    files = {path.name: now.work.add_file(read_bytes(path)) for path in paths}
    inputs = Inputs(files, routing.name, SavedSettings(machines=machines.name, cells=3), is_example=True)
    return Scenario(inputs, floor=FloorChoices(FloorFields(floor="40x25")))


def choose_role(now: PricedScenario, column: int, value: str) -> Scenario:
    """A blank leaves the column to the reader."""
    return _with_roles(now, {item_at(now.reading.headers, column): value}, now.reading.unmatched)


def accept_suggestions(now: PricedScenario) -> Scenario:
    return _with_roles(now, now.reading.named_by(_by_role(now.reading.suggested)), now.reading.unmatched)


def forget_columns(now: PricedScenario) -> Scenario:
    """Those that the settings name, and no file has."""
    return _with_roles(now, {}, [])


def _with_roles(now: PricedScenario, roles: dict[Header, str], more: list[tuple[str, str]]) -> Scenario:
    """Every name is worked out again, since one that meant a single column may now mean several."""
    chosen, headers = now.reading.chosen | roles, now.reading.headers
    named = [(role, reference(header, headers)) for header, role in chosen.items() if role]
    return _changed(now, columns=_by_role([*more, *named]))


def _by_role(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for role, name in pairs:
        columns.setdefault(role, []).append(name)
    return columns


def suggested_types(reading: ShopReading) -> dict[str, list[str]]:
    return unmerged_types(reading.outline.machines if reading.outline else ())


def merge_machines(now: PricedScenario, kind: int | None = None) -> Scenario:
    """Make one of the suggested types, or all."""
    types = suggested_types(now.reading).items()
    csv.writer(lines := io.StringIO(), lineterminator="\n").writerows(
        [f"{name}={first}", *others]
        for name, (first, *others) in (types if kind is None else [item_at(types, kind)])
    )
    return _readable(
        now, _changed(now, same=[*now.scenario.inputs.settings.same, *lines.getvalue().splitlines()])
    )


def set_option(now: PricedScenario, name: str, value: str | bool) -> Scenario:
    if name not in _TYPED:
        raise unknown_name("setting", name, _TYPED)
    scenario = _with_settings(now.scenario, with_field(now.scenario.inputs.settings, name, value))
    # While a file is being understood, an option may have to pass through values that do not read it.
    return scenario if name in FOR_READING else _readable(now, scenario)


def _readable(now: PricedScenario, scenario: Scenario) -> Scenario:
    """Refuse a change with which a shop could no longer be read."""
    if now.reading.outline and (problem := priced(scenario, now.work).reading.problem):
        raise InputError(problem.removeprefix(f"{scenario.inputs.routing}: "))
    return scenario
