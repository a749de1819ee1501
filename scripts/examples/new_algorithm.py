"""Add an algorithm, and see whether it beats the paper's."""

from deap import algorithms, tools

import deap_cells


def uniform(instance, population=100, indpb=0.5):
    """A (mu + lambda) GA with uniform crossover."""
    toolbox = deap_cells.make_toolbox(instance)
    toolbox.register("mate", tools.cxUniform, indpb=indpb)
    toolbox.decorate("mate", toolbox.regeneration)
    arguments = {"mu": population, "lambda_": population, "cxpb": 0.8, "mutpb": 0.2}
    return deap_cells.Recipe(toolbox, algorithms.eaMuPlusLambda, population, arguments)


deap_cells.register_algorithm("uniform", uniform)

if __name__ == "__main__":
    study = deap_cells.compare("moon-yi-15", ["paper", "uniform"], seeds=10, evaluations=2000)
    print(study.summary[["algorithm", "rank", "best", "median", "gap"]], end="\n\n")
    print(study.tests)
