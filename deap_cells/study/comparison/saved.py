"""The saved study: JSON with a checksum, replaced whole after each run."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec

from deap_cells.model.errors import InputError, located
from deap_cells.model.objectives import TOTAL_COST
from deap_cells.model.wording import without_addresses
from deap_cells.storage.files import StrPath
from deap_cells.storage.sealed import load_sealed, save_sealed
from deap_cells.study.comparison.experiment import Experiment
from deap_cells.study.comparison.trial import Outcome

VERSION = 1


class _StudyIdentity(msgspec.Struct, frozen=True, omit_defaults=True):
    """What must match for a study to go on. The seeds, the order and the map may change."""

    instances: dict[str, str]
    algorithms: dict[str, str]
    options: dict[str, str]
    budget: dict[str, float]
    objective: str = TOTAL_COST


class _SavedStudy(msgspec.Struct, frozen=True):
    identity: _StudyIdentity
    runs: list[Outcome]


class StudyFile:
    def __init__(self, path: StrPath, experiment: Experiment) -> None:
        self._path, self._algorithms = path, experiment.algorithms
        self._identity = _StudyIdentity(
            {name: instance.fingerprint for name, instance in experiment.instances.items()},
            {label: algorithm.name for label, algorithm in experiment.algorithms.items()},
            {label: _text_of(algorithm.options) for label, algorithm in experiment.algorithms.items()},
            {name: float(limit) for name, limit in vars(experiment.budget).items() if limit is not None},
            experiment.objective_name,
        )

    def load(self) -> list[Outcome]:
        """The runs so far: none if there is no file yet."""
        body = load_sealed(self._path, "study", VERSION, _SavedStudy)
        if body is None:
            return []
        with located(f"{self._path}: not a usable study, and left as it is"):
            self._check_match(body.identity)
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
            algorithm = self._algorithms[label]
            then = algorithm.saved_options(options)
            if without_addresses(_text_of(then)) != _text_of(algorithm.as_saved(then).options):
                raise InputError(f"it belongs to other options of {label}: {options}")
        if saved.budget != wanted.budget:
            limits = ", ".join(f"{name.replace('_', ' ')} {limit:g}" for name, limit in saved.budget.items())
            raise InputError(f"it belongs to another budget: {limits}")
        if saved.objective != wanted.objective:
            raise InputError(f"it belongs to another objective: {saved.objective}")


def _text_of(options: Mapping[str, Any]) -> str:
    return json.dumps(options, sort_keys=True, default=_lasting_name)


def _lasting_name(value: Any) -> str:
    return getattr(value, "__qualname__", None) or without_addresses(repr(value))
