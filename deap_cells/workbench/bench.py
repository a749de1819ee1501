"""The work as it stands, and every action on it. All tabs share it."""

import inspect
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import msgspec

from deap_cells.io.options import HeldFile
from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.schema import build
from deap_cells.model.wording import printable, quoted
from deap_cells.search.budget import Budget
from deap_cells.workbench.edits import cells, files, floor, item_at
from deap_cells.workbench.pricing import MOST_KEPT, priced
from deap_cells.workbench.scenario import Scenario
from deap_cells.workbench.searches import LayingOut, RunningSearch, SearchNews, Solving
from deap_cells.workbench.store import WorkFile

_EDITS: list[Callable[..., Scenario]] = [
    *(files.open_example, files.start_again, files.use_file, files.remove_file, files.set_option),
    *(files.choose_role, files.accept_suggestions, files.forget_columns, files.merge_machines),
    *(cells.move_part, cells.choose_plan, cells.send_out, cells.pin_part, cells.pin_cell, cells.unpin_all),
    *(floor.set_floor_option, floor.move_station, floor.fix_station, floor.free_all),
]
_LONGEST_NAME = 60


class Workbench:
    """Hold the `lock` to use it. Each change raises the `revision`. A `failure` is the last search's."""

    def __init__(self, work: WorkFile) -> None:
        self.work, self.lock, self.revision = work, threading.RLock(), 0
        self.now = priced(work.scenario(), work)
        self.search: RunningSearch | None = None
        self.failure = ""

    def act(self, name: str, values: dict[str, Any], revision: int) -> None:
        """Do what a page at that `revision` asks, or raise an InputError and change nothing."""
        if name not in _ACTIONS:
            raise unknown_name("action", name, _ACTIONS)
        action = _ACTIONS[name]
        arguments = msgspec.structs.asdict(build(values, _arguments_of(action), strict=False))
        if action not in (Workbench.stop, Workbench.keep):
            self._check_idle()
            if revision != self.revision:
                raise InputError("the work had changed meanwhile, so that was not done; look, and try again")
        if action in _EDITS:
            self.change(action(self.now, **arguments))
        else:
            action(self, **arguments)
            self.revision += 1

    def _check_idle(self) -> None:
        if self.search:
            raise InputError("a search is running; stop it first, and it keeps its best")

    def add_file(self, file: HeldFile) -> None:
        self._check_idle()
        self.change(files.add_file(self.now.scenario, file, self.work))

    def change(self, scenario: Scenario, **how: Any) -> None:
        """It is read before it is saved, so that nothing that fails the reader can lock the user out."""
        if scenario != self.now.scenario or how.get("opened_with"):
            now = priced(scenario, self.work)
            self.work.push(scenario, **how)
            self.now, self.failure, self.revision = now, "", self.revision + 1

    def go(self, steps: int) -> None:
        """Undo, or redo."""
        self.work.go(max(-1, min(steps, 1)))
        self.now, self.failure = priced(self.work.scenario(), self.work), ""

    def keep(self, name: str) -> None:
        name, kept = printable(name.strip()), self.work.kept()
        if lack := self.now.lacks("design"):
            raise InputError(lack)
        if not 0 < len(name) <= _LONGEST_NAME:
            raise InputError(f"a scenario needs a name of up to {_LONGEST_NAME} letters")
        if name in kept:
            raise InputError(f"there is a scenario called {quoted(name)} already")
        if len(kept) >= MOST_KEPT:
            raise InputError(f"at most {MOST_KEPT} scenarios can be kept; delete one")
        self.work.keep(name, self.now.scenario)

    def open_kept(self, scenario: int) -> None:
        self.change(item_at(self.work.kept().values(), scenario))

    def delete_kept(self, scenario: int) -> None:
        self.work.drop(item_at(self.work.kept(), scenario))

    def solve(self, seconds: float | None = None) -> None:
        self.search, self.failure = RunningSearch(Solving(self.now, Budget(seconds)), self._hear), ""

    def lay_out(self, seconds: float | None = None) -> None:
        self.search, self.failure = RunningSearch(LayingOut(self.now, Budget(seconds)), self._hear), ""

    def stop(self) -> None:
        if self.search:
            self.search.stop()

    def _hear(self, search: RunningSearch, news: SearchNews, is_last: bool) -> None:
        """All that one search finds is one step, which is saved as it improves."""
        with self.lock:
            if search is not self.search:
                return
            try:
                if news.scenario and news.scenario != self.now.scenario:
                    self.change(news.scenario, amend=search.has_found)
                    search.has_found = True
            except InputError as error:
                news, is_last = SearchNews(None, str(error)), True
            search.words = news.words if news.scenario else "Nothing feasible yet."
            if is_last:
                self.search, self.revision = None, self.revision + 1
                self.failure = "" if news.scenario else news.words
                search.close()

    def close(self) -> None:
        with self.lock:
            if search := self.search:
                self.search = None
                search.close()
            self.work.close()


_OWN: list[Callable[..., None]] = [
    *(Workbench.go, Workbench.keep, Workbench.open_kept, Workbench.delete_kept),
    *(Workbench.solve, Workbench.lay_out, Workbench.stop),
]
_ACTIONS: dict[str, Callable[..., Any]] = {action.__name__: action for action in (*_EDITS, *_OWN)}


@cache
def _arguments_of(action: Callable[..., Any]) -> type[msgspec.Struct]:
    """A record of its parameters after the first, which checks what a browser sends."""
    fields = [
        (it.name, it.annotation, msgspec.NODEFAULT if it.default is it.empty else it.default)
        for it in list(inspect.signature(action).parameters.values())[1:]
    ]
    return msgspec.defstruct("Arguments", fields, forbid_unknown_fields=True)
