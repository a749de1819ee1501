"""Improve an individual by annealing."""

import random
from collections.abc import Callable
from functools import cached_property
from typing import Any

from deap_cells.kernels.annealing.annealer import ShouldStop, never
from deap_cells.kernels.annealing.improving import improved
from deap_cells.kernels.annealing.melting import melting_temperature
from deap_cells.kernels.packing import pack
from deap_cells.kernels.rng import SEED_BITS
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.errors import check_count, check_probability
from deap_cells.model.instance import Instance
from deap_cells.operators.decoration import Decorated
from deap_cells.operators.evaluation import as_genes
from deap_cells.operators.individual import overwrite
from deap_cells.operators.paper.variation import Genes


class LocalSearch:
    """Called like a mutation. It repairs what is infeasible, and never makes a feasible individual dearer.

    Each of `sweeps` offers every part every plan in every cell. `heat` runs from 0, a polish,
    to 1, which melts the design. `decorator` applies it to the children of any operator.
    """

    def __init__(
        self, instance: Instance, *, heat: float = 0.5, sweeps: int = 100, should_stop: ShouldStop = never
    ) -> None:
        check_probability("heat", heat)
        check_count("sweeps", sweeps, least=1, most=10**7)
        warm_up()
        self.heat, self.sweeps = heat, sweeps
        self._shop, self._should_stop = pack(instance), should_stop

    def __call__(
        self,
        individual: Genes,
        *,
        heat: float | None = None,
        sweeps: int | None = None,
        seed: int | None = None,
    ) -> tuple[Genes]:
        """With a `seed` it draws nothing from `random`, so any map may run it. A gene of 0 is filled in."""
        genes = improved(
            self._shop,
            as_genes(individual, self._shop, least=0),
            random.getrandbits(SEED_BITS) if seed is None else seed,
            self._melting,
            self.heat if heat is None else heat,
            sweeps or self.sweeps,
            self._should_stop,
        )
        overwrite(individual, genes.tolist())
        return (individual,)

    def decorator(self, operator: Callable[..., Any]) -> Callable[..., Any]:
        """For `toolbox.decorate("mate", search.decorator)`."""
        return Decorated(self._improve_children, operator)

    @cached_property
    def _melting(self) -> float:
        return melting_temperature(self._shop, self._should_stop)

    def _improve_children(self, operator: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        return tuple(self(child)[0] for child in operator(*arguments, **keywords))
