"""The two searches. Each has a process of its own, so that the page answers and a failure harms nothing."""

import signal
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from deap_cells.floor.geometry import boxes_of, outline_of, sizes_of
from deap_cells.floor.layouts import Layout
from deap_cells.floor.model import Floor, Station, by_area
from deap_cells.floor.problem import lay_out
from deap_cells.floor.report import summary as floor_words
from deap_cells.model.changes import Earlier
from deap_cells.model.errors import InputError
from deap_cells.model.result import Result
from deap_cells.model.view import view_of
from deap_cells.model.wording import counted
from deap_cells.report.designs.summary import reasons, status_words
from deap_cells.report.wording import money
from deap_cells.search.budget import Budget
from deap_cells.search.engine import run
from deap_cells.search.request import Request
from deap_cells.solving.problem import DesignProblem
from deap_cells.solving.sharing import with_prover
from deap_cells.solving.starts import keeping, with_changes
from deap_cells.storage.child import Child
from deap_cells.workbench.edits.cells import pinned
from deap_cells.workbench.edits.floor import check_can_stay
from deap_cells.workbench.pricing import PricedScenario, fixed_positions, positions_of
from deap_cells.workbench.scenario import CellChoices, Scenario, SearchFacts

_MOST_REASONS = 5
# A search that has not stopped by then is killed. Its last news is saved already.
_SECONDS_TO_STOP = 10


class SearchNews(NamedTuple):
    """The scenario with the best answer so far, unless there is none; and that in words."""

    scenario: Scenario | None
    words: str


def _facts(answer: Result | Layout, budget: Budget) -> SearchFacts:
    names = (name for name in SearchFacts.__struct_fields__ if name != "time_limit")
    return SearchFacts(**{name: getattr(answer, name) for name in names}, time_limit=budget.time_limit)


class Solving:
    answer_name = "result"

    def __init__(self, now: PricedScenario, budget: Budget) -> None:
        self._budget, self._shop = budget, now.shop
        pins = {part.id for part in now.shop.parts}.intersection(now.scenario.pins)
        self._scenario = now.scenario.but(pins=tuple(sorted(pins)))
        self._start = self._numbered_like = None if now.lacks("design") else now.design

    def run(self, so_far: Callable[[Result], None]) -> Result:
        pins = pinned(self._scenario)
        problem = DesignProblem(keeping(pins, self._shop, plans=True) if pins else self._shop)
        request = Request("memetic", self._budget, start=self._start, so_far=so_far)
        return run(problem, with_prover(problem, request, is_beside=True))

    def news(self, result: Result) -> SearchNews:
        if self._numbered_like:
            result = with_changes(result, Earlier(self._numbered_like))
        self._numbered_like = self._numbered_like or result.design
        pins = f", with {counted(len(self._scenario.pins), 'part')} pinned" if self._scenario.pins else ""
        if not (design := result.design):
            why = reasons(result, view_of(result.closest) if result.closest else None)[:_MOST_REASONS]
            return SearchNews(
                None, " ".join(f"{it.rstrip('.')}." for it in (status_words(result) + pins, *why))
            )
        before, fingerprint = self._scenario.cells, self._shop.fingerprint
        # What is proved with pins says nothing of the shop without them.
        bound = max(result.lower_bound * (not pins), before.bound * (before.fingerprint == fingerprint))
        facts = _facts(result, self._budget).but(stop_reason=result.stop_reason + pins)
        cells = CellChoices(
            design.assignments, design.sent_out, fingerprint, bound, facts, dict(result.proof_seconds)
        )
        words = f"Cost {money(design.total_cost)}. {status_words(result)}{pins}."
        return SearchNews(self._scenario.but(cells=cells, floor=self._scenario.floor.but(search=None)), words)


def _with_fences(floor: Floor) -> Floor:
    """The search keeps only the clearance from what is fixed. Lines round a fixed cell keep its aisle too."""
    stations, fences = floor.stations, []
    fixed = by_area(floor, (at for at, it in enumerate(stations) if it.area and it.area not in floor.areas))
    for area, own in fixed.items() if floor.aisle > floor.clearance else ():
        centres = np.array([(stations[at].x, stations[at].y) for at in own])
        outline = outline_of(boxes_of(centres, sizes_of(floor)[own]))
        x, y = ((outline[:2] + outline[2:]) / 2).tolist()
        width, depth = (outline[2:] - outline[:2] + 2 * (floor.aisle - floor.clearance)).tolist()
        for side in (-1, 1):
            fences += [
                Station(f"{area}: aisle along {side}", width, 0, x=x, y=y + side * depth / 2),
                Station(f"{area}: aisle across {side}", 0, depth, x=x + side * width / 2, y=y),
            ]
    return floor.replace(stations=(*stations, *fences))


class LayingOut:
    answer_name = "layout"

    def __init__(self, now: PricedScenario, budget: Budget) -> None:
        check_can_stay(now.site.floor, now.scenario.floor)
        self._scenario, self._budget, self._baseline = now.scenario, budget, now.baseline
        self._site = now.site._replace(baseline=None) if now.baseline else now.site
        self._start = None if now.lacks("layout") else now.layout

    def run(self, so_far: Callable[[Layout], None]) -> Layout:
        fenced = self._site._replace(floor=_with_fences(self._site.floor))
        return lay_out(fenced, Request("memetic", self._budget, start=self._start, so_far=so_far))

    def news(self, layout: Layout) -> SearchNews:
        words = floor_words.verdict(replace(layout, baseline=layout.baseline or self._baseline))
        if not layout.feasible:
            return SearchNews(None, words)
        before, own = self._scenario.floor, self._site.floor.stations
        fixed = fixed_positions(before)
        floor = before.but(
            positions=positions_of(layout)[: len(own)],
            fixed=tuple(it.id for it in own if (it.id, it.area) in fixed),
            search=_facts(layout, self._budget),
        )
        if job_shop := layout.baseline:
            floor = floor.but(job_shop=positions_of(job_shop), fingerprint=job_shop.floor.fingerprint)
        return SearchNews(self._scenario.but(floor=floor), words)


def _in_child(say: Callable[[str, SearchNews], None], search: Any) -> SearchNews:
    """SIGTERM ends the search as Ctrl-C would."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        answer = search.run(lambda answer: say("so far", search.news(answer)) if answer else None)
    except KeyboardInterrupt as stop:
        answer = getattr(stop, search.answer_name, None)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    return search.news(answer) if answer else SearchNews(None, "The search ended before it had an answer.")


class RunningSearch:
    """`hear(search, news, is_last)` is called in another thread."""

    def __init__(self, search: Solving | LayingOut, hear: Callable[..., None]) -> None:
        self.words, self.has_found, self._is_stopped = "", False, False
        self._began, self._hear = time.monotonic(), hear
        self._child = Child(self._listen)
        self._child.call(_in_child, search)

    @property
    def progress(self) -> str:
        words = self.words or "Starting. The very first search also compiles, which can take a minute."
        state = "Stopping" if self._is_stopped else "Searching"
        return f"{state}, {time.monotonic() - self._began:.0f} s. {words}"

    def stop(self) -> None:
        if not self._is_stopped:
            self._is_stopped = True
            self._child.terminate()
            last_resort = threading.Timer(_SECONDS_TO_STOP, self.close)
            last_resort.daemon = True
            last_resort.start()

    def close(self) -> None:
        self._child.close()

    def _listen(self, kind: str, content: Any) -> None:
        if kind == "died":
            content = SearchNews(
                None, "Stopped." if self._is_stopped else f"The search died, with status {content}."
            )
        elif kind == "raised":
            cause = str(content) if isinstance(content, InputError) else f"the search failed: {content!r}"
            content = SearchNews(None, f"{cause}.")
        self._hear(self, content, kind != "so far")
