"""The saved study: JSON with a checksum, replaced whole after each run."""

import json
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import msgspec

from deap_cells.model.errors import InputError, located
from deap_cells.model.wording import without_addresses
from deap_cells.search.checkpoint import USUAL_OBJECTIVE, options_in
from deap_cells.search.identity import check_rescored, digest_of
from deap_cells.storage.documents import plain
from deap_cells.storage.files import StrPath
from deap_cells.storage.sealed import load_sealed, save_sealed
from deap_cells.study.experiment import Experiment
from deap_cells.study.trial import ERROR, Outcome

VERSION = 1


class _StudyIdentity(msgspec.Struct, frozen=True, omit_defaults=True):
    """What must match for a study to go on. The seeds, the order and the map may change."""

    instances: dict[str, str]
    algorithms: dict[str, str]
    options: dict[str, str]
    budget: dict[str, float | list[float]]
    objective: str = USUAL_OBJECTIVE
    # By instance, and by algorithm. A file may have none.
    objective_digests: dict[str, str] = {}
    algorithm_digests: dict[str, str] = {}
    objectives: tuple[str, ...] = ()


class _SavedStudy(msgspec.Struct, frozen=True):
    identity: _StudyIdentity
    runs: list[Outcome]


class StudyFile:
    def __init__(self, path: StrPath, experiment: Experiment) -> None:
        problems, algorithms = experiment.problems, experiment.algorithms
        self._path, self._experiment = path, experiment
        self._identity = _StudyIdentity(
            {name: problem.instance.fingerprint for name, problem in problems.items()},
            {label: algorithm.name for label, algorithm in algorithms.items()},
            {label: _text_of(algorithm.options) for label, algorithm in algorithms.items()},
            {name: limit for name, limit in vars(experiment.budget).items() if limit is not None},
            experiment.first.objective_name,
            {name: digest_of(problem.own_functions) for name, problem in problems.items()},
            {label: algorithm.digest() for label, algorithm in algorithms.items()},
            experiment.first.scoring().objectives,
        )

    def load(self) -> list[Outcome]:
        """The runs so far: none if there is no file yet."""
        body = load_sealed(self._path, "study", VERSION, _SavedStudy)
        if body is None:
            return []
        with located(f"{self._path}: not a usable study, and left as it is"):
            self._check_match(body.identity)
            self._check_functions(body.identity, [run for run in body.runs if run.status != ERROR])
        return body.runs

    def save(self, outcomes: Iterable[Outcome]) -> None:
        save_sealed(self._path, "study", VERSION, _SavedStudy(self._identity, list(outcomes)))

    def _check_match(self, saved: _StudyIdentity) -> None:
        wanted = self._identity
        if saved.instances != wanted.instances:
            raise InputError(f"it belongs to other instances, or other data: {', '.join(saved.instances)}")
        if saved.algorithms != wanted.algorithms:
            raise InputError(f"it belongs to other algorithms: {', '.join(saved.algorithms)}")
        for label, options in saved.options.items():
            algorithm, then = self._experiment.first.as_saved(
                self._experiment.algorithms[label], options_in(options)
            )
            if without_addresses(_text_of(then)) != _text_of(algorithm.options):
                raise InputError(f"it belongs to other options of {label}: {options}")
        if saved.budget != wanted.budget:
            limits = ", ".join(
                f"{name.replace('_', ' ')} {str(limit).removesuffix('.0')}"
                for name, limit in saved.budget.items()
            )
            raise InputError(f"it belongs to another budget: {limits}")
        if saved.objective != wanted.objective:
            raise InputError(f"it belongs to another objective: {saved.objective}")

    def _check_functions(self, saved: _StudyIdentity, runs: list[Outcome]) -> None:
        """A function that only raised errors may have been mended."""
        wanted = self._identity
        for run in runs:
            name, label, _ = run.key
            if saved.objective_digests.get(name) not in (None, wanted.objective_digests[name]):
                raise InputError(f"it belongs to other values in the objective {saved.objective}")
            if saved.algorithm_digests.get(label) not in (None, wanted.algorithm_digests[label]):
                raise InputError(f"it belongs to other values in algorithm {label} or its options")
            if (problem := self._experiment.problems[name]).own_functions and run.cost is not None:
                check_rescored(run.cost, partial(problem.measure, run.genes))


def load_study(path: StrPath) -> tuple[_StudyIdentity, list[Outcome]]:
    """Of a file that exists, whatever it belongs to."""
    body: Any = load_sealed(path, "study", VERSION, _SavedStudy)
    return body.identity, body.runs


def _text_of(options: Mapping[str, Any]) -> str:
    return json.dumps(options, sort_keys=True, default=_lasting_name)


def _lasting_name(value: Any) -> Any:
    if getattr(value, "ndim", None) == 0:
        return plain(value)
    return getattr(value, "__qualname__", None) or without_addresses(repr(value))
