"""The checkpoint format: a run's state between two generations."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

import msgspec
import numpy as np
from msgspec.structs import replace

from deap_cells.model.errors import InputError
from deap_cells.model.runs import Improvement
from deap_cells.model.wording import without_addresses
from deap_cells.search.identity import digest
from deap_cells.storage.files import StrPath
from deap_cells.storage.sealed import CHECKSUM_FAULT, load_sealed, save_sealed

VERSION = 2
# Files leave out the objective that most runs have.
USUAL_OBJECTIVE = "total_cost"


class RunIdentity(msgspec.Struct, frozen=True, omit_defaults=True):
    """What must match for a run to go on from a checkpoint. The budget and the map may change.

    A file with no digests is held to the names alone, and to its values when they are scored again.
    """

    instance: str
    algorithm: str
    options: str
    start: str
    seed: int
    objective: str = USUAL_OBJECTIVE
    objective_digest: str = ""
    algorithm_digest: str = ""


class SavedIndividual(msgspec.Struct, frozen=True, omit_defaults=True):
    """Its own attributes and its fitness's are `plain_data` text. Null keeps a new individual's."""

    genes: list[int]
    attributes: dict[str, str | None] | None = None
    fitness_attributes: dict[str, str | None] = {}


class RunState(msgspec.Struct, frozen=True, omit_defaults=True):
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
    # For a front, the values of each of `best`.
    points: list[list[float]] = []


class Checkpoint(msgspec.Struct, frozen=True):
    identity: RunIdentity
    state: RunState

    def with_options(self, options: Mapping[str, Any]) -> "Checkpoint":
        return replace(self, identity=replace(self.identity, options=options_text(options)))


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
        "objective_digest": f"other values in the objective {saved.objective}",
        "algorithm_digest": f"other values in algorithm {saved.algorithm} or its options",
    }
    for name, difference in differences.items():
        was_recorded = getattr(saved, name) or not name.endswith("digest")
        if was_recorded and getattr(saved, name) != getattr(wanted, name):
            raise InputError(
                f"{path}: this checkpoint belongs to a run with {difference}; it is left as it is"
            )


def options_text(options: Mapping[str, Any]) -> str:
    """Those that have a value, as they read in any other process."""
    return json.dumps({name: _lasting(it) for name, it in options.items() if it is not None}, sort_keys=True)


def options_in(text: str) -> dict[str, Any]:
    """From a saved file, where a number of numpy's may stand as its `repr`."""
    options = json.loads(text)
    for name, value in options.items():
        if found := re.fullmatch(r"np\.((?:u?int|float)(?:8|16|32|64))\(([-+.\de]+)\)", str(value)):
            options[name] = getattr(np, found[1])(found[2]).item()
    return options


def _lasting(option: Any) -> Any:
    option = option.item() if isinstance(option, np.generic) else option
    is_number = isinstance(option, int) or (isinstance(option, float) and math.isfinite(option))
    return option if is_number else without_addresses(option if isinstance(option, str) else repr(option))


def _from_version_1(content: bytes) -> Checkpoint:
    """It held bare genes, and had no `body`: its checksum is that of the parsed fields."""
    document = json.loads(content)
    body: Mapping[str, Any] = {name: document.get(name) for name in ("identity", "state")}
    if document.get("sha256") != digest(body):
        raise InputError(CHECKSUM_FAULT)
    state = body["state"]
    state |= {
        "population": [{"genes": genes} for genes in state["population"]],
        "halloffame": [{"genes": genes} for genes in state["best"][:1]],
        "histories": [state["history"]],
        "strategy": {},
    }
    return msgspec.convert(body, Checkpoint)
