"""The memetic generation, as a strategy for `eaGenerateUpdate`."""

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from deap import base

from deap_cells.kernels.rng import SEED_BITS
from deap_cells.model.errors import InputError, check_count, check_probability
from deap_cells.operators.individual import overwrite

_TOURNAMENT = 3
_HEATS = (0.3, 0.8)
# While the sweeps double, a longer anneal from scratch is as promising as any parent.
_EARLY_FRESH = 0.5


class Order(NamedTuple):
    """One child's task: its genes, and the keywords for `toolbox.improve`."""

    genes: Sequence[int]
    settings: dict[str, Any]


class MemeticStrategy:
    """Breeds with the toolbox's `mate` and `mutate`, then sends each child's `improve` through its `map`.

    A share `fresh` of children start from nothing. Of the others, a share `cxpb` come from crossover,
    and the rest from mutation. `population` needs one member to begin with, and grows in place to `size`.
    """

    def __init__(
        self,
        toolbox: base.Toolbox,
        population: list[Any],
        *,
        size: int = 12,
        children: int = 4,
        cxpb: float = 0.7,
        fresh: float = 0.125,
    ) -> None:
        check_count("population", size, least=1, most=10_000)
        check_count("children", children, least=1, most=10_000)
        check_probability("cxpb", cxpb)
        check_probability("fresh", fresh)
        self.toolbox, self.population, self.size, self.children = toolbox, population, size, children
        self.cxpb, self.fresh = cxpb, fresh
        self.generation = 0
        self._task = partial(_fill_order, toolbox.improve)

    def generate(self) -> list[Any]:
        """The improved children, and any members that have no fitness yet."""
        if not self.population:
            raise InputError("the population needs at least one individual")
        orders = [self._order() for _ in range(self.children)]
        children = [self.toolbox.clone(self.population[0]) for _ in orders]
        for child, genes in zip(children, self.toolbox.map(self._task, orders), strict=True):
            overwrite(child, genes)
        self.generation += 1
        return children + [member for member in self.population if not member.fitness.valid]

    def update(self, children: list[Any]) -> None:
        everyone = {id(member): member for member in self.population + children}
        self.population[:] = self.toolbox.select(list(everyone.values()), min(self.size, len(everyone)))

    def _order(self) -> Order:
        return self._order_from(
            sorted(self.population, key=lambda member: member.fitness.wvalues, reverse=True)
        )

    def _order_from(self, ranked: Sequence[Any]) -> Order:
        """Breed from `ranked`, which has the best first."""
        toolbox, parts = self.toolbox, len(ranked[0])
        sweeps, growing = _sweeps_in(self.generation, parts)
        parent = toolbox.clone(ranked[min(random.randrange(len(ranked)) for _ in range(_TOURNAMENT))])
        heat = random.uniform(*_HEATS)
        fresh = max(self.fresh, _EARLY_FRESH) if growing and self.fresh else self.fresh
        if random.random() < fresh or (self.fresh and not self.generation):
            genes, heat = [0] * parts, 1.0
        elif random.random() < self.cxpb:
            genes = toolbox.mate(parent, toolbox.clone(random.choice(ranked)))[0]
        else:
            genes = toolbox.mutate(parent)[0]
        return Order(list(genes), {"heat": heat, "sweeps": sweeps, "seed": random.getrandbits(SEED_BITS)})


def _sweeps_in(generation: int, parts: int) -> tuple[int, bool]:
    """A child's sweeps, which double so that good designs come early, and whether they just grew."""
    first, most = max(30, min(150, 300_000 // parts)), max(1200, min(4800, 5 * parts))
    doubled = first * 2 ** min(generation, 16)
    return min(doubled, most), doubled < 2 * most


def _fill_order(improve: Callable[..., Any], order: Order) -> list[int]:
    # On a copy, since SCOOP may run a task twice.
    return improve(list(order.genes), **order.settings)[0]
