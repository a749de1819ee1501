"""What the reader makes of a scenario's files: a shop, or why there is none."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from encodings.aliases import aliases
from functools import cache, cached_property

from deap_cells.bounds.cheap import lower_bound
from deap_cells.io.notes import Notes
from deap_cells.io.options import HeldFile, ReadOptions, listed
from deap_cells.io.readers import read_shop
from deap_cells.io.settings_file import FILES, SavedSettings, moved_files
from deap_cells.io.table.checking.advice import HEADER, ROLE, UnsettledError
from deap_cells.io.table.roles.headers import Header, Vocabulary
from deap_cells.io.today import with_today
from deap_cells.model.checks import LARGEST_NUMBER, check_count
from deap_cells.model.errors import InputError, located
from deap_cells.model.instance import Instance
from deap_cells.model.validation import MAX_CELLS
from deap_cells.model.wording import quoted
from deap_cells.workbench.previews import Preview, previews_of
from deap_cells.workbench.scenario import Inputs

# Python imports a module for an encoding, so only a name from its own table may reach it.
_ENCODINGS = {*aliases, *aliases.values(), "utf_8_sig", "cp874", "koi8_u"}


def read_options(settings: SavedSettings, file_of: Callable[[str], HeldFile] | None = None) -> ReadOptions:
    """Checks the settings. With no `file_of`, the options name no further file."""
    if settings.encoding is not None and settings.encoding.lower().replace("-", "_") not in _ENCODINGS:
        raise InputError(f"unknown --encoding {quoted(settings.encoding)}; try utf-8 or cp1252")
    for flag, count, most in (
        ("--cells", settings.cells, MAX_CELLS),
        ("--max-parts", settings.max_parts, LARGEST_NUMBER),
    ):
        check_count(flag, 1 if count is None else count, least=1, most=most)
    Vocabulary(settings.columns)
    own = {it.name: getattr(settings, it.name) for it in fields(ReadOptions) if it.name not in FILES}
    return ReadOptions(**own, **(moved_files(settings, file_of) if file_of else {}))


def uses_of(inputs: Inputs) -> dict[str, str]:
    """The use of each file: `routing`, a field of the settings, or blank. A named one may be missing."""
    named = {"routing": inputs.routing} | {use: getattr(inputs.settings, use) for use in FILES}
    uses = {name: use for use, names in reversed(named.items()) for name in listed(names) if name is not None}
    return dict.fromkeys(inputs.files, "") | uses


class ShopReading:
    """`outline` is the shop as far as it is known. It is the `shop` once the number of cells is.

    If the files cannot be read, `problem` says why. `doubts` and `suggested` columns may then say more.
    """

    def __init__(self, inputs: Inputs, content_of: Callable[[str], bytes]) -> None:
        self.inputs, self.uses, self.notes, self._content_of = inputs, uses_of(inputs), Notes(), content_of
        self.outline: Instance | None = None
        self.shop: Instance | None = None
        self.problem, self.doubts, self.suggested = "", list[str](), list[tuple[str, str]]()
        try:
            if inputs.routing is not None:
                self._read(inputs.routing, inputs.settings)
        except InputError as error:
            self.problem = str(error)
            self._take_advice(error)

    def file(self, name: str) -> HeldFile:
        if name not in self.inputs.files:
            raise InputError(f"the settings name the file {quoted(name)}; drop it here too, or remove it")
        return HeldFile(name, self._content_of(self.inputs.files[name]))

    def _read(self, routing: str, settings: SavedSettings) -> None:
        options, notes = read_options(settings, cache(self.file)), self.notes
        stated = with_today(read_shop(self.file(routing), options, notes), options, notes)
        with located(routing):
            self.outline = stated.outline(notes, settings.cells, settings.max_parts)
        self.shop = self.outline if stated.is_sized(settings.cells) else None

    def _take_advice(self, error: BaseException | None) -> None:
        while error and not isinstance(error, UnsettledError):
            error = error.__context__
        if isinstance(error, UnsettledError):
            self.doubts = [words for it in error.advice for words in it.words]
            self.suggested = [(role, name) for role, name in error.columns if role != ROLE and name != HEADER]

    @cached_property
    def bound(self) -> float:
        return lower_bound(self.shop) if self.shop else 0.0

    @cached_property
    def previews(self) -> dict[str, list[Preview]]:
        """Of each file that is there, in the scope that the reader gives it."""
        settings, found = self.inputs.settings, {name: list[Preview]() for name in self.inputs.files}
        scopes = {name: f"join{number}" for number, name in enumerate(settings.join, 1)}
        for name in found:
            use = self.uses[name]
            scope = scopes.get(name, use if use in ("machines", "demand") else "routings")
            with suppress(InputError):  # Then `problem` says why, if the file is used.
                found[name] = previews_of(self.file(name), read_options(settings), scope)
        return found

    @cached_property
    def headers(self) -> list[Header]:
        """Of the files that are used."""
        used = (it for name, own in self.previews.items() if self.uses[name] for it in own)
        return [header for it in used for header in it.headers]

    def named_by(self, columns: dict[str, list[str]]) -> dict[Header, str]:
        """The role of each header that those columns name."""
        scoped = cache(Vocabulary(columns).within)
        return {it: role for it in self.headers if (role := scoped(it.scope).named_role(it))}

    @cached_property
    def chosen(self) -> dict[Header, str]:
        return self.named_by(self.inputs.settings.columns)

    @cached_property
    def unmatched(self) -> list[tuple[str, str]]:
        """The roles and names in the settings that mean no column here."""
        pairs = ((role, name) for role, names in self.inputs.settings.columns.items() for name in names)
        return [(role, name) for role, name in pairs if not self.named_by({role: [name]})]

    def role_of(self, header: Header) -> str | None:
        """What it is, or surely would be, read as. It is blank for a step or a machine of a wide table."""
        if header in self.chosen:
            return self.chosen[header]
        return self.notes.roles.get(header.address, None if self.outline else header.role)
