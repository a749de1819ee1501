"""The checkpoint format: a run's state between two generations, as JSON with a checksum."""

import hashlib
import json
import os
from typing import Any

import msgspec

from deap_cells.model.design import Design
from deap_cells.model.errors import InputError, located
from deap_cells.model.instance import Instance
from deap_cells.model.result import Improvement
from deap_cells.model.schema import build
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, read_bytes, write_bytes

VERSION = 1
_KIND = "deap_cells checkpoint"


class Identity(msgspec.Struct, frozen=True):
    """What must match for a run to go on from a checkpoint. The budget and the map may change."""

    instance: str
    algorithm: str
    options: str
    start: str
    seed: int


class State(msgspec.Struct, frozen=True):
    """Generations are seeded by their number, so there is no random state to keep."""

    generation: int
    evaluations: int
    seconds: float
    population: list[list[int]]
    best: list[tuple[int, ...]]
    history: list[Improvement]
    counters: dict[str, int]


class Checkpoint(msgspec.Struct, frozen=True):
    identity: Identity
    state: State


def identify(instance: Instance, algorithm: str, options: Any, start: Design | None, seed: int) -> Identity:
    start_digest = _digest(start.genes) if start else ""
    return Identity(instance.fingerprint, algorithm, json.dumps(options, sort_keys=True), start_digest, seed)


def save(checkpoint: Checkpoint, path: StrPath) -> None:
    body = msgspec.to_builtins(checkpoint)
    write_bytes(
        path, msgspec.json.encode({"kind": _KIND, "version": VERSION, "sha256": _digest(body), **body})
    )


def load(path: StrPath) -> Checkpoint | None:
    """None if there is no file yet."""
    if not os.path.lexists(path):
        return None
    with located(f"{path}: not a usable checkpoint, and left as it is"):
        document = documents.parse(read_bytes(path))
        if document.pop("kind", None) != _KIND:
            raise InputError("it is another kind of file")
        documents.pop_version(document, "checkpoint", VERSION)
        checksum, checkpoint = document.pop("sha256", None), build(document, Checkpoint)
        if checksum != _digest(msgspec.to_builtins(checkpoint)):  # The parser reads 2.0 as 2.
            raise InputError("it is damaged: its checksum does not match")
        return checkpoint


def check_match(saved: Identity, wanted: Identity, path: StrPath) -> None:
    differences = {
        "instance": "another instance",
        "algorithm": f"algorithm {saved.algorithm}",
        "options": f"the options {saved.options}",
        "start": "another starting design",
        "seed": f"seed {saved.seed}",
    }
    for name, difference in differences.items():
        if getattr(saved, name) != getattr(wanted, name):
            raise InputError(
                f"{path}: this checkpoint belongs to a run with {difference}; it is left as it is"
            )


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
