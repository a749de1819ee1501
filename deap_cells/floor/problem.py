"""Find the layout with the least travel."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from deap_cells.floor import limits
from deap_cells.floor.algorithms import BUILDERS
from deap_cells.floor.files import site_of
from deap_cells.floor.layouts import Layout
from deap_cells.floor.model import Floor, Station, Transport
from deap_cells.floor.operators.coding import FloorCoding
from deap_cells.floor.operators.local_search import LayoutSearch
from deap_cells.floor.orders import turned_forward
from deap_cells.floor.sites import Site, SiteOptions
from deap_cells.io.options import ReadOptions, Source
from deap_cells.kernels.side_by_side import CompileUnit
from deap_cells.kernels.stopping import String
from deap_cells.model.checks import check_type
from deap_cells.model.errors import InputError
from deap_cells.model.runs import Run
from deap_cells.search.budget import Budget
from deap_cells.search.engine import run
from deap_cells.search.maps import Map
from deap_cells.search.problem import BestString, Fitnesses, Moment, Problem, Scoring
from deap_cells.search.recipe import Recipe
from deap_cells.search.registry import Algorithm, Builder
from deap_cells.search.request import Request
from deap_cells.storage.files import StrPath

# Enough to show a close layout on a floor that is proved too small.
_GENERATIONS_IN_VAIN = 4
_SMALLEST = Floor(stations=(Station("A", 1, 1), Station("B", 1, 1)), flows=(Transport("A", "B", 1),))
LAYOUTS = CompileUnit("layouts", lambda: LayoutSearch(FloorCoding(_SMALLEST))([0] * 6, sweeps=1, seed=0))


def layout(
    source: Any,
    algorithm: str | Builder | Algorithm = "memetic",
    *,
    floor: tuple[float, float] | str | None = None,
    rows: int | None = None,
    clearance: float | str | None = None,
    aisle: float | str | None = None,
    dock_in: tuple[float, float] | str | None = None,
    dock_out: tuple[float, float] | str | None = None,
    machines: "Source | None" = None,
    time_limit: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    patience: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    map: Map | None = None,
    options: Mapping[str, Any] | None = None,
    start: Layout | None = None,
    checkpoint: StrPath | None = None,
    progress: Callable[[int, float], None] | bool | None = None,
) -> Layout:
    """Place every station, for the least travel found. If none fits, the closest is not `feasible`.

    source: a `Floor`, a `Design` or a `Result`; or a file or frame with one of those, or a from-to chart.
    algorithm: "memetic", "simple", or a function that returns a `Recipe` of a `floor_toolbox`.
    floor: the width and depth. Lengths are in metres, or texts such as "200x130ft".
    rows: the most rows of machines in a cell.
    clearance, aisle: the least room between machines, and between areas.
    dock_in, dock_out: x and y of where parts arrive, and of where they leave.
    machines: a machine list with sizes and places, which overrule the shop's.
    time_limit, generations, evaluations, patience, target, seed, workers, map, options, checkpoint: as in
        `solve`. A job shop that is laid out as the baseline takes half of a time limit.
    start: a layout to begin from. If it is feasible on this floor, the answer is no worse.
    progress: called with the generation and the least travel. True shows a bar.

    Ctrl-C raises a KeyboardInterrupt whose `layout` is the best so far.
    """
    site = site_of(
        source, SiteOptions(floor, rows, clearance, aisle, dock_in, dock_out), ReadOptions(machines=machines)
    )
    budget = Budget(time_limit, generations, evaluations, patience, target)
    return lay_out(site, Request(algorithm, budget, seed, workers, map, options, start, checkpoint, progress))


def lay_out(site: Site, request: Request) -> Layout:
    problem = FloorProblem(site.floor, site.notes)
    if site.baseline is None or not site.baseline.areas:
        problem.baseline = Layout(site.baseline, (), kind=site.kind) if site.baseline else None
        return run(problem, request)
    budget = replace(request.budget, time_limit=request.budget.time_limit and request.budget.time_limit / 2)
    found = run(problem, replace(request, budget=budget))
    if not found.feasible:
        return found
    same = replace(
        request,
        budget=replace(budget, target=None),
        seed=found.seed,
        start=None,
        checkpoint=None,
        so_far=None,
    )
    try:
        baseline = run(FloorProblem(site.baseline), same)
    except BaseException as stop:
        vars(stop)[FloorProblem.answer_name] = found
        raise
    if baseline.feasible:
        return replace(found, baseline=replace(baseline, kind=site.kind))
    return replace(
        found, notes=(*found.notes, "there is no job shop to compare with, since none was found to fit")
    )


class _Shortest(BestString):
    def __init__(self, measure: Callable[[String], float], floor: Floor) -> None:
        super().__init__(measure)
        self._floor, self._is_too_small, self._generation = floor, bool(limits.why_too_small(floor)), 0

    def update(self, fitnesses: Fitnesses, moment: Moment) -> None:
        super().update(fitnesses, moment)
        self._generation = moment[1]

    @property
    def finished(self) -> str | None:
        if not self._floor.areas:
            return "every station is fixed"
        return (
            "the floor is too small"
            if self._is_too_small and self._generation >= _GENERATIONS_IN_VAIN
            else None
        )


class FloorProblem(Problem):
    algorithms, kind_of_algorithm = BUILDERS, "algorithm for a floor"
    objective_name, answer_name = "travel", "layout"

    def __init__(self, floor: Floor, notes: tuple[str, ...] = ()) -> None:
        super().__init__(floor)
        limits.check_fixed(floor)
        self.notes = notes
        self.baseline: Layout | None = None

    @cached_property
    def _coding(self) -> FloorCoding:
        return FloorCoding(self.instance)

    def measure(self, genes: String) -> float:
        return self._coding.evaluate(genes)[0]

    def prepare(self) -> float:
        LAYOUTS()
        return 0.0

    def strings_of(self, start: Layout) -> list[String]:
        check_type("a start", start, Layout, "a Layout; open a file with deap_cells.read_layout")
        if self.instance.index.keys().isdisjoint(start.floor.index):
            raise InputError("the start is a layout of another floor: they share no station")
        return [self._coding.encode(start)]

    def tracker(self, recipe: Recipe | None) -> BestString:
        return _Shortest(self.measure, self.instance)

    def answer(self, best: BestString, run: Run) -> Layout | None:
        if not best.histories[0]:
            return None
        found = turned_forward(self._coding.decode(best.genes))
        history = tuple(step for step in best.histories[0] if step.cost < self._coding.worst)
        return replace(found, baseline=self.baseline, notes=self.notes, history=history, **run._asdict())

    def rehearsal(self) -> "FloorProblem":
        return FloorProblem(_SMALLEST)

    def scoring(self) -> Scoring:
        return Scoring(self._coding.decode, ties=math.isclose)

    def score(self, answer: Layout) -> dict[str, Any]:
        own = {"status": "feasible", "cost": answer.travel, "genes": self._coding.encode(answer)}
        return vars(answer) | (own if answer.feasible else {"status": "unknown"})
