"""The saved study: JSON with a checksum, replaced whole after each run."""

import hashlib
import json
import os
from collections.abc import Iterable
from typing import Any

import msgspec

from deap_cells.model.errors import InputError, located
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, read_bytes, write_bytes
from deap_cells.study.comparison.experiment import Experiment
from deap_cells.study.comparison.trial import Outcome

VERSION = 1
_KIND = "deap_cells study"


class _Identity(msgspec.Struct, frozen=True):
    """What must match for a study to go on. The seeds, the order and the map may change."""

    instances: dict[str, str]
    algorithms: dict[str, str]
    options: dict[str, str]
    budget: dict[str, float]


class _Body(msgspec.Struct, frozen=True):
    identity: _Identity
    runs: list[Outcome]


class _Envelope(msgspec.Struct, frozen=True):
    """The checksum covers the body's bytes as they stand, which keeps a large study quick to save."""

    kind: Any = None
    version: Any = None
    sha256: Any = None
    body: msgspec.Raw = msgspec.Raw(b"null")


class StudyFile:
    def __init__(self, path: StrPath, experiment: Experiment) -> None:
        self._path = path
        self._identity = _Identity(
            {name: instance.fingerprint for name, instance in experiment.instances.items()},
            {label: algorithm.name for label, algorithm in experiment.algorithms.items()},
            {
                label: json.dumps(algorithm.options, sort_keys=True, default=_lasting_name)
                for label, algorithm in experiment.algorithms.items()
            },
            {name: float(limit) for name, limit in vars(experiment.budget).items() if limit is not None},
        )

    def load(self) -> list[Outcome]:
        """The runs so far: none if there is no file yet."""
        if not os.path.lexists(self._path):
            return []
        with located(f"{self._path}: not a usable study, and left as it is"):
            body = _opened(read_bytes(self._path))
            self._check_match(body.identity)
        return body.runs

    def save(self, outcomes: Iterable[Outcome]) -> None:
        body = msgspec.json.encode(_Body(self._identity, list(outcomes)))
        envelope = _Envelope(_KIND, VERSION, hashlib.sha256(body).hexdigest(), msgspec.Raw(body))
        write_bytes(self._path, msgspec.json.encode(envelope))

    def _check_match(self, saved: _Identity) -> None:
        wanted = self._identity
        if saved.instances != wanted.instances:
            raise InputError(f"it belongs to other instances, or other data: {', '.join(saved.instances)}")
        if saved.algorithms != wanted.algorithms:
            raise InputError(f"it belongs to other algorithms: {', '.join(saved.algorithms)}")
        for label, options in saved.options.items():
            if options != wanted.options[label]:
                raise InputError(f"it belongs to other options of {label}: {options}")
        if saved.budget != wanted.budget:
            limits = ", ".join(f"{name.replace('_', ' ')} {limit:g}" for name, limit in saved.budget.items())
            raise InputError(f"it belongs to another budget: {limits}")


def _opened(content: bytes) -> _Body:
    try:
        envelope = msgspec.json.decode(content, type=_Envelope)
        if envelope.kind != _KIND:
            raise InputError("it is another kind of file")
        documents.pop_version({"version": envelope.version}, "study", VERSION)
        if envelope.sha256 != hashlib.sha256(envelope.body).hexdigest():
            raise InputError("it is damaged: its checksum does not match")
        return msgspec.json.decode(envelope.body, type=_Body)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        raise InputError("it is damaged, or another kind of file") from None


def _lasting_name(value: Any) -> str:
    """A function's repr holds an address, which differs in the next process."""
    return getattr(value, "__qualname__", None) or repr(value)
