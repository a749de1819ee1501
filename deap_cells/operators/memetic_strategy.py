"""The memetic generation, as a strategy for `eaGenerateUpdate`."""

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from deap import base

from deap_cells.kernels.chance import SEED_BITS
from deap_cells.model.errors import check_count
from deap_cells.operators.individual import overwrite

T = dict(first=150, growth=2., most=1200, fresh0=.5, fresh=.125, cx=.7, h0=.3, h1=.8, m0=.3, m1=.8, tour=3, ruin=1, size=12, spacing=.15)


class Order(NamedTuple):
    """One child's task: its genes, and the keywords for `toolbox.improve`."""

    genes: Sequence[int]
    settings: dict[str, Any]


class MemeticStrategy:
    """Breeds with the toolbox's `mate` and `mutate`, then sends each child's `improve` through its `map`.

    Each task has a seed and a number of sweeps, so the result does not depend on the map.
    """

    def __init__(self, toolbox: base.Toolbox, population: list[Any], *, size: int = 12, children: int = 8) -> None:
        check_count("population", size, least=1, most=100_000)
        check_count("children", children, least=1, most=100_000)
        self.toolbox, self.population, self.size, self.children = toolbox, population, size, children
        self.generation = 0
        self._task = partial(_fill_order, toolbox.improve)

    def generate(self) -> list[Any]:
        orders = [self._order() for _ in range(self.children)]
        children = [self.toolbox.clone(self.population[0]) for _ in orders]
        for child, genes in zip(children, self.toolbox.map(self._task, orders), strict=True):
            overwrite(child, genes)
        self.generation += 1
        return children

    def update(self, children: list[Any]) -> None:
        self.population[:] = self.toolbox.select(self.population + children, T["size"], spacing=T["spacing"])

    def _order(self) -> Order:
        return self._order_from(self.population)

    def _order_from(self, ranked: Sequence[Any]) -> Order:
        toolbox = self.toolbox
        sweeps = T["first"] * T["growth"] ** min(self.generation, 50)
        parent = toolbox.clone(ranked[min(random.randrange(len(ranked)) for _ in range(T["tour"]))])
        if not self.generation or random.random() < (T["fresh0"] if sweeps < T["most"] * T["growth"] else T["fresh"]):
            genes, heat = [0] * len(parent), 1.0
        elif random.random() < T["cx"]:
            genes, heat = toolbox.mate(parent, toolbox.clone(random.choice(ranked)))[0], random.uniform(T["h0"], T["h1"])
        else:
            genes, heat = toolbox.mutate(parent)[0] if T["ruin"] else parent, random.uniform(T["m0"], T["m1"])
        return Order(list(genes), {"heat": heat, "sweeps": int(min(sweeps, T["most"])), "seed": random.getrandbits(SEED_BITS)})


def _fill_order(improve: Callable[..., Any], order: Order) -> list[int]:
    # On a copy, since SCOOP may run a task twice.
    return improve(list(order.genes), **order.settings)[0]
