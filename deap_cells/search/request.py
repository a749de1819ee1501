"""What a caller asks of a run, whatever the problem."""

import dataclasses
import os
from collections.abc import Callable, Mapping
from functools import cache
from importlib import metadata
from typing import Any

from deap_cells import __version__
from deap_cells.model.checks import check_count, check_type
from deap_cells.search.budget import Budget, Partner
from deap_cells.search.identity import digest
from deap_cells.search.maps import Map, checked_workers
from deap_cells.storage.files import StrPath

_version_of = cache(metadata.version)


@dataclasses.dataclass(frozen=True)
class Request:
    """The arguments that `solve` describes. The engine settles a copy before it runs.

    In that, `algorithm` is an Algorithm with its options, there is a `seed`, and `start` is a list of genes.
    """

    algorithm: Any
    budget: Budget = dataclasses.field(default_factory=Budget)
    seed: int | None = None
    workers: int | None = None
    map: Map | None = None
    options: Mapping[str, Any] | None = None
    start: Any = None
    checkpoint: StrPath | None = None
    progress: Any = None
    # In place of the algorithm's, where there is no budget.
    own_patience: int | None = None
    partner: Partner | None = None
    # Called with the answer so far, as often as a checkpoint would be saved.
    so_far: Callable[[Any], None] | None = None

    def __post_init__(self) -> None:
        checked_workers(self.workers)
        if self.seed is not None:
            check_count("seed", self.seed, most=2**63)
        for name, kind, wanted in (
            ("map", Callable, "a function such as pool.map"),
            ("options", Mapping, "a dict"),
            ("checkpoint", str | os.PathLike, "a path"),
            ("progress", Callable | bool, "a function, or True for a bar"),
        ):
            if getattr(self, name) is not None and getattr(self, name) is not False:
                check_type(name, getattr(self, name), kind, wanted)

    @property
    def must_repeat(self) -> bool:
        """Whether the answer may not depend on timing."""
        return bool(self.checkpoint) or not self.budget.is_in_seconds

    def settings(self) -> dict[str, Any]:
        """Of a settled request. Several starts would be too long, and stand as a digest."""
        starts = self.start or [None]
        settings = {
            "options": self.algorithm.recorded_options(),
            **vars(self.budget),
            "workers": None if self.map else checked_workers(self.workers),
            "start": digest(starts) if starts[1:] else starts[0] and list(starts[0]),
            "versions": {
                "deap_cells": __version__,
                **{name: _version_of(name) for name in ("deap", "numpy")},
            },
        }
        return {name: value for name, value in settings.items() if value is not None}
