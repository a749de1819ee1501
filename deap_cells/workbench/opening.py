"""Begin the work with the files and options of a command."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

import msgspec

from deap_cells.io.options import HeldFile
from deap_cells.io.readers import path_of
from deap_cells.io.settings_file import SavedSettings, with_paths
from deap_cells.model.errors import InputError, located
from deap_cells.storage.files import is_same_file, read_bytes
from deap_cells.workbench.bench import Workbench
from deap_cells.workbench.edits.files import add_file, plain_name
from deap_cells.workbench.reading import read_options
from deap_cells.workbench.scenario import Scenario


class Opening:
    """The files are read at once, so that a wrong path is told before any work file is made."""

    def __init__(self, sources: Sequence[str], settings: SavedSettings) -> None:
        self._files: dict[str, HeldFile] = {}
        self._paths: dict[str, Path] = {}
        self._has_sources, self._settings = bool(sources), with_paths(settings, self._take)
        for source in sources:
            self._take(source)
        read_options(self._settings)

    def _take(self, source: str) -> str:
        with located(source):
            name = plain_name((path := path_of(source)).name)
            if not is_same_file(self._paths.setdefault(name, path), path):
                raise InputError(f"has the same name as {self._paths[name]}; rename one")
            if name not in self._files:
                self._files[name] = HeldFile(name, read_bytes(path))
        return name

    def apply(self, bench: Workbench) -> None:
        """The same command again goes on with its work. Another is a new step, which can be undone."""
        if not self._files and self._settings == SavedSettings():
            return
        try:
            digest = hashlib.sha256(msgspec.msgpack.encode((self._files, self._settings))).hexdigest()
        except UnicodeError:
            raise InputError("an option is not valid Unicode") from None
        is_still_open = not self._files or self._files.keys() & bench.now.scenario.inputs.files.keys()
        if digest == bench.work.opened_with and is_still_open:
            return
        scenario = self._stating(Scenario() if self._has_sources else bench.now.scenario)
        for file in self._files.values():
            scenario = add_file(scenario, file, bench.work)
        # Once more, since the options outrank any settings among the files.
        bench.change(self._stating(scenario), opened_with=digest)

    def _stating(self, scenario: Scenario) -> Scenario:
        stated = msgspec.to_builtins(scenario.inputs.settings) | msgspec.to_builtins(self._settings)
        settings = msgspec.convert(stated, SavedSettings)
        return scenario.but(inputs=scenario.inputs.but(settings=settings, is_example=False))
