"""The checkpoint format: a run's state between two generations."""

import hashlib
import json
import math
from collections.abc import Mapping
from typing import Any

import msgspec

from deap_cells.model.errors import InputError
from deap_cells.model.objectives import TOTAL_COST
from deap_cells.model.result import Improvement
from deap_cells.model.wording import without_addresses
from deap_cells.storage.files import StrPath
from deap_cells.storage.sealed import CHECKSUM_FAULT, load_sealed, save_sealed

VERSION = 2


class RunIdentity(msgspec.Struct, frozen=True, omit_defaults=True):
    """What must match for a run to go on from a checkpoint. The budget and the map may change."""

    instance: str
    algorithm: str
    options: str
    start: str
    seed: int
    objective: str = TOTAL_COST


class SavedIndividual(msgspec.Struct, frozen=True, omit_defaults=True):
    """Its own attributes and its fitness's are `plain_data` text. Null keeps a new individual's."""

    genes: list[int]
    attributes: dict[str, str | None] | None = None
    fitness_attributes: dict[str, str | None] = {}


class RunState(msgspec.Struct, frozen=True):
    """Generations are seeded by their number, so there is no random state to keep."""

    generation: int
    evaluations: int
    seconds: float
    population: list[SavedIndividual]
    halloffame: list[SavedIndividual]
    best: list[list[int]]
    histories: list[list[Improvement]]
    counters: dict[str, int]
    strategy: dict[str, str]


class Checkpoint(msgspec.Struct, frozen=True):
    identity: RunIdentity
    state: RunState


def save(checkpoint: Checkpoint, path: StrPath) -> None:
    save_sealed(path, "checkpoint", VERSION, checkpoint)


def load(path: StrPath) -> Checkpoint | None:
    """None if there is no file yet."""
    return load_sealed(path, "checkpoint", VERSION, Checkpoint, older=_from_version_1)


def check_match(saved: RunIdentity, wanted: RunIdentity, path: StrPath) -> None:
    differences = {
        "instance": "another instance",
        "algorithm": f"algorithm {saved.algorithm}",
        "options": f"the options {saved.options}",
        "start": "another starting design",
        "seed": f"seed {saved.seed}",
        "objective": f"the objective {saved.objective}",
    }
    for name, difference in differences.items():
        if getattr(saved, name) != getattr(wanted, name):
            raise InputError(
                f"{path}: this checkpoint belongs to a run with {difference}; it is left as it is"
            )


def lasting(option: Any) -> Any:
    """An option as JSON can hold it, and as it reads in any other process."""
    is_number = isinstance(option, int) or (isinstance(option, float) and math.isfinite(option))
    return option if is_number else without_addresses(option if isinstance(option, str) else repr(option))


def options_text(options: Mapping[str, Any]) -> str:
    return json.dumps({name: lasting(value) for name, value in options.items()}, sort_keys=True)


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _from_version_1(content: bytes) -> Checkpoint:
    """It held bare genes, and had no `body`: its checksum is that of the parsed fields."""
    document = json.loads(content)
    body: Mapping[str, Any] = {name: document.get(name) for name in ("identity", "state")}
    if document.get("sha256") != digest(body):
        raise InputError(CHECKSUM_FAULT)
    identity, state = body["identity"], body["state"]
    identity["options"] = options_text(json.loads(identity["options"]))
    state |= {
        "population": [{"genes": genes} for genes in state["population"]],
        "halloffame": [{"genes": genes} for genes in state["best"][:1]],
        "histories": [state["history"]],
        "strategy": {},
    }
    return msgspec.convert(body, Checkpoint)
