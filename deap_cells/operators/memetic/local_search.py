"""Improve an individual by annealing."""

import random
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from deap_cells.kernels.annealing.improving import improved, plain_form
from deap_cells.kernels.annealing.melting import melting_temperature
from deap_cells.kernels.annealing.plain.tables import PlainShop
from deap_cells.kernels.packing import Int32s, pack
from deap_cells.kernels.rng import SEED_BITS
from deap_cells.kernels.stopping import ShouldStop, run_is_over
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.checks import check_count, check_probability
from deap_cells.model.genes import UNPLACED
from deap_cells.model.instance import Instance
from deap_cells.operators.decoration import Decorated
from deap_cells.operators.evaluation import as_genes
from deap_cells.operators.individual import Genes, overwrite


class LocalSearch:
    """Anneals an individual of `instance`. It repairs what is infeasible, and makes nothing feasible dearer.

    It is called like a mutation, and `decorator` applies it to the children of any operator. Each of
    `sweeps` offers every part every plan in every cell. `heat` runs from 0, a polish, to 1, which melts the
    design. They are 100 and 0.5 by default; `MemeticStrategy` chooses those that are not given.
    It skips its remaining sweeps once `should_stop()`.
    """

    def __init__(
        self,
        instance: Instance,
        *,
        heat: float | None = None,
        sweeps: int | None = None,
        should_stop: ShouldStop = run_is_over,
    ) -> None:
        self.given = {name: it for name, it in (("heat", heat), ("sweeps", sweeps)) if it is not None}
        check_probability("heat", self.heat)
        check_count("sweeps", self.sweeps, least=1, most=10**7)
        self._should_stop = should_stop
        self._known_melting: float | None = None
        self._prepare(instance)

    @property
    def heat(self) -> float:
        return self.given.get("heat", 0.5)

    @heat.setter
    def heat(self, heat: float) -> None:
        self.given["heat"] = heat

    @property
    def sweeps(self) -> int:
        return self.given.get("sweeps", 100)  # type: ignore[return-value]

    @sweeps.setter
    def sweeps(self, sweeps: int) -> None:
        self.given["sweeps"] = sweeps

    def __call__(
        self,
        individual: Genes,
        *,
        heat: float | None = None,
        sweeps: int | None = None,
        seed: int | None = None,
        **direction: Any,
    ) -> tuple[Genes]:
        """Improve `individual` in place, and fill in each gene of 0. `heat` and `sweeps` hold for this call.

        With a `seed` it draws nothing from `random`, so any map may run it.
        """
        genes = self._improved(
            self._genes_of(individual),
            self.heat if heat is None else heat,
            sweeps or self.sweeps,
            random.getrandbits(SEED_BITS) if seed is None else seed,
            **direction,
        )
        overwrite(individual, genes.tolist())
        return (individual,)

    def _follows_cost(self) -> bool:
        """Whether nearly all of its time goes to the annealer, which is quick enough for long anneals."""
        return type(self) is LocalSearch

    def decorator(self, operator: Callable[..., Any]) -> Callable[..., Any]:
        """For `toolbox.decorate("mate", search.decorator)`."""
        return Decorated(self._improve_children, operator)

    def _prepare(self, instance: Instance) -> None:
        warm_up(instance)
        self._shop = pack(instance)

    def _genes_of(self, individual: Sequence[int]) -> Int32s:
        return as_genes(individual, self._shop, least=UNPLACED)

    def _improved(self, genes: Int32s, heat: float, sweeps: int, seed: int) -> Int32s:
        return improved(
            self._shop, genes, seed, self._melting(), heat, sweeps, self._should_stop, self._plain
        )

    @cached_property
    def _plain(self) -> PlainShop | None:
        return plain_form(self._shop)

    def __getstate__(self) -> dict[str, Any]:
        """The plain form is larger than the shop, and quicker to build than to send."""
        return {name: value for name, value in vars(self).items() if name != "_plain"}

    def _melting(self) -> float:
        melting = self._known_melting or melting_temperature(self._shop, self._should_stop)
        if not self._should_stop():  # A trial that was cut short must not reach a later run.
            self._known_melting = melting
        return melting

    def _improve_children(self, operator: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        return tuple(self(child)[0] for child in operator(*arguments, **keywords))
