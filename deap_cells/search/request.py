"""The checked arguments of `solve`."""

import dataclasses
from collections.abc import Callable
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple

from deap_cells import __version__
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.search.budget import Budget
from deap_cells.search.checkpoint import lasting
from deap_cells.search.maps import Map, checked_workers
from deap_cells.search.registry import Algorithm

_version_of = cache(metadata.version)


class Progress(NamedTuple):
    """A run as it stands. `cost` is the objective's value, and None until a design is feasible."""

    seconds: float
    generation: int
    cost: float | None
    lower_bound: float


@dataclasses.dataclass(frozen=True)
class Request:
    instance: Instance
    algorithm: Algorithm
    objective: Objective | None
    budget: Budget
    seed: int
    workers: int | None
    map: Map | None
    start: Design | None
    alternatives: int
    progress: Callable[[Progress], None] | None
    # In place of the algorithm's own, where there is no budget.
    patience: int | None = None

    def settings(self) -> dict[str, Any]:
        """With the seed and the instance, all that it takes to repeat the run."""
        options = self.algorithm.options
        settings = {
            "options": {name: lasting(value) for name, value in options.items() if value is not None},
            **dataclasses.asdict(self.budget),
            "workers": None if self.map else checked_workers(self.workers),
            "alternatives": self.alternatives,
            "start": list(self.start.genes) if self.start else None,
            "versions": {
                "deap_cells": __version__,
                **{name: _version_of(name) for name in ("deap", "numpy")},
            },
        }
        return {name: value for name, value in settings.items() if value is not None}
