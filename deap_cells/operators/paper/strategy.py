"""The paper's generation, as a strategy for `eaGenerateUpdate`."""

import random
from collections.abc import Callable
from typing import Any

from deap import base

from deap_cells.model.checks import check_probability
from deap_cells.model.errors import InputError
from deap_cells.operators.paper.regeneration import regenerating_from


class PaperStrategy:
    """Each member joins a crossover with probability `cxpb`, and a two-parent mutation with `mutpb`.

    It uses the `clone`, `mate`, `mutate_pair` and `select` of `toolbox`, and updates `population` in place.
    An infeasible child is regenerated from that population.
    """

    def __init__(
        self, toolbox: base.Toolbox, population: list[Any], cxpb: float = 0.6, mutpb: float = 0.2
    ) -> None:
        check_probability("cxpb", cxpb)
        check_probability("mutpb", mutpb)
        self.toolbox, self.population, self.cxpb, self.mutpb = toolbox, population, cxpb, mutpb
        self.generation = 0

    def generate(self) -> list[Any]:
        """The children; or, the first time, the members that have no fitness yet."""
        if not self.population:
            raise InputError("the population needs at least one individual")
        unevaluated = [member for member in self.population if not member.fitness.wvalues]
        if unevaluated:
            return unevaluated
        self.generation += 1
        with regenerating_from(self.population):
            children = self._paired(self.toolbox.mate, self.cxpb)
            children += self._paired(self.toolbox.mutate_pair, self.mutpb)
        # Statistics fail on an empty generation.
        return children or [self.toolbox.clone(self.population[0])]

    def update(self, children: list[Any]) -> None:
        members = set(map(id, self.population))
        newcomers = [child for child in children if id(child) not in members]
        self.population[:] = self.toolbox.select(self.population + newcomers, len(self.population))

    def _paired(self, operator: Callable[..., Any], rate: float) -> list[Any]:
        parents = [member for member in self.population if random.random() < rate]
        random.shuffle(parents)
        clone = self.toolbox.clone
        pairs = zip(parents[::2], parents[1::2], strict=False)
        return [child for first, second in pairs for child in operator(clone(first), clone(second))]
