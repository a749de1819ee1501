"""Open a saved study: the JSON of its report, or its checkpoint."""

import os
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from deap_cells.grouping.problem import efficacies
from deap_cells.model.efficacy import EFFICACY
from deap_cells.model.errors import InputError, located
from deap_cells.model.runs import Improvement
from deap_cells.search.budget import Budget
from deap_cells.search.problem import Problem, Scoring
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, check_path, read_bytes
from deap_cells.study.experiment import Experiment
from deap_cells.study.report.files import VERSION
from deap_cells.study.saved import load_study
from deap_cells.study.study import Study, with_notes
from deap_cells.study.trial import Key, Outcome


class _OfRun(msgspec.Struct):
    instance: str
    algorithm: str
    seed: int


class _RunRow(_OfRun):
    status: str
    seconds: float
    generations: int
    evaluations: int
    cost: float | None = None
    error: str | None = None
    objective_calls: int | None = None


class _StepRow(_OfRun):
    seconds: float
    generations: int
    evaluations: int
    cost: float


class _FrontRow(_OfRun):
    points: tuple[tuple[float, ...], ...]
    trail: tuple[tuple[float, int, int, tuple[float, ...]], ...]


class _StudyDocument(msgspec.Struct):
    """The rankings are worked out again."""

    instances: list[str]
    algorithms: list[str]
    seeds: list[int]
    budget: dict[str, int | float]
    target_gap: float
    best_known: dict[str, float]
    notes: list[str]
    runs: list[_RunRow]
    convergence: list[_StepRow]
    objective: str = "total_cost"
    objectives: tuple[str, ...] = ()
    fronts: list[_FrontRow] = []


class _Heading(NamedTuple):
    best_known: dict[str, float | None]
    algorithms: list[str]
    seeds: list[int]
    budget: Budget
    objective: str
    objectives: tuple[str, ...]


class _SavedProblem(Problem):
    """It has no instance, and knows only how its runs are ranked."""

    def __init__(self, heading: _Heading, name: str) -> None:
        super().__init__(None)
        self.objective_name = heading.objective
        columns = {EFFICACY: efficacies} if heading.objective.startswith(f"1 - {EFFICACY}") else {}
        best = None if heading.objectives else heading.best_known[name]
        self._scoring = Scoring(best_known=best, columns=columns, objectives=heading.objectives)

    def scoring(self) -> Scoring:
        return self._scoring


def read_study(path: StrPath) -> Study:
    """Open the `.json` or the folder that `write_study` wrote, or a study's checkpoint, at `path`.

    It has every table and picture, but no instances or designs.
    """
    path = Path(path, "study.json") if os.path.isdir(check_path(path)) else path
    with located(path):
        document = documents.parse(read_bytes(path))
        if "sha256" not in document:
            return _from_document(document)
    identity, runs = load_study(path)
    limits: dict[str, Any] = identity.budget
    counts = {name: int(limits[name]) for name in ("generations", "evaluations") if name in limits}
    heading = _Heading(
        dict.fromkeys(identity.instances),
        list(identity.algorithms),
        sorted({run.key.seed for run in runs}),
        Budget(limits.get("time_limit"), **counts),
        identity.objective,
        identity.objectives,
    )
    with located(path):
        return _study(heading, runs, 0.0)


def _from_document(document: dict[str, Any]) -> Study:
    documents.pop_version(document, "study", VERSION)
    try:
        saved = msgspec.convert(document, _StudyDocument)
    except msgspec.ValidationError as error:
        raise InputError(f"not a saved study: {error}") from None
    steps: defaultdict[Key, list[Improvement]] = defaultdict(list)
    for step in saved.convergence:
        steps[_key(step)].append(Improvement(step.seconds, step.generations, step.evaluations, step.cost))
    fronts: dict[Key, Any] = {_key(it): {"points": it.points, "trail": it.trail} for it in saved.fronts}
    runs = []
    for run in saved.runs:
        own: dict[str, Any] = {
            name: it for name, it in msgspec.structs.asdict(run).items() if name not in Key._fields
        }
        runs.append(Outcome(_key(run), history=tuple(steps[_key(run)]), **own | fronts.get(_key(run), {})))
    limits: Any = map(saved.budget.get, ("seconds", "generations", "evaluations"))
    known = {name: saved.best_known.get(name) for name in saved.instances}
    heading = _Heading(
        known, saved.algorithms, saved.seeds, Budget(*limits), saved.objective, saved.objectives
    )
    return with_notes(_study(heading, runs, saved.target_gap), saved.notes)


def _study(heading: _Heading, runs: list[Outcome], target_gap: float) -> Study:
    if not heading.best_known or heading.budget == Budget():
        raise InputError("not a saved study: it has no instance, or no budget")
    for key, points, trail in ((run.key, run.points, [step[3] for step in run.trail]) for run in runs):
        is_listed = key.instance in heading.best_known and key.algorithm in heading.algorithms
        sizes = set(map(len, (*points, *trail))) - {len(heading.objectives)}
        if not is_listed or key.seed not in heading.seeds or sizes or bool(points) != bool(trail):
            raise InputError(
                f"the run of {key.algorithm} on {key.instance} with seed {key.seed} does not fit"
            )
    problems = {name: _SavedProblem(heading, name) for name in heading.best_known}
    labels: dict[str, Any] = dict.fromkeys(heading.algorithms)
    return Study(Experiment(problems, labels, labels, tuple(heading.seeds), heading.budget), runs, target_gap)


def _key(row: _OfRun) -> Key:
    return Key(row.instance, row.algorithm, row.seed)
