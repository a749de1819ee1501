"""A problem that the engine has never heard of: share some weights evenly between two piles."""

import random
from typing import NamedTuple

from deap import algorithms, base, tools

from deap_cells import Individual, Recipe
from deap_cells.search.problem import Problem


class Weights(NamedTuple):
    name: str
    weights: tuple[int, ...]

    @property
    def fingerprint(self):
        return str(self.weights)

    def difference(self, genes):
        """A gene is the pile of a weight: 1 or 2."""
        return abs(sum(it if pile == 1 else -it for it, pile in zip(self.weights, genes, strict=True)))


def simple(instance, population=20):
    bounds = [2] * len(instance.weights)
    toolbox = base.Toolbox()
    toolbox.register("individual", lambda: Individual([random.randint(1, 2) for _ in bounds], bounds))
    toolbox.register("evaluate", lambda genes: (instance.difference(genes),))
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutUniformInt, low=1, up=2, indpb=0.4)
    toolbox.register("select", tools.selTournament, tournsize=3)
    return Recipe(toolbox, algorithms.eaSimple, population, {"cxpb": 0.6, "mutpb": 0.9})


class TwoPiles(Problem):
    algorithms = {"simple": simple}  # noqa: RUF012

    def measure(self, genes):
        return self.instance.difference(genes)
