"""The algorithm `random`."""

import random
from typing import Any

from deap import algorithms, base

from deap_cells.model.genes import KEPT, SENT_OUT, encode_gene
from deap_cells.model.instance import Instance
from deap_cells.operators.evaluation import Evaluator
from deap_cells.operators.individual import Individual
from deap_cells.operators.selection import sel_mu_plus_lambda
from deap_cells.search.recipe import Recipe


def random_search(instance: Instance, population: int = 100) -> Recipe:
    """The floor: it draws uniformly random strings, repairs none, and keeps the best."""
    toolbox = base.Toolbox()
    toolbox.register("individual", uniform_string, instance)
    toolbox.register("evaluate", Evaluator(instance))
    toolbox.register("mutate", _draw_afresh, instance)
    toolbox.register("select", sel_mu_plus_lambda)
    arguments = {"mu": population, "lambda_": population, "cxpb": 0, "mutpb": 1}
    return Recipe(toolbox, algorithms.eaMuPlusLambda, population, arguments)


def uniform_string(instance: Instance) -> Individual:
    """Any plan and any cell for each part, pins aside, and any gene for each slot. It may be infeasible."""
    cells = instance.cells
    genes = [
        encode_gene(
            random.randrange(len(part.plans)), part.cell - 1 if part.cell else random.randrange(cells), cells
        )
        for part in instance.parts
    ]
    genes += [random.randint(KEPT, SENT_OUT) for _ in instance.gene_bounds[len(genes) :]]
    return Individual(genes, instance.gene_bounds)


def _draw_afresh(instance: Instance, _parent: Any) -> tuple[Individual]:
    return (uniform_string(instance),)
