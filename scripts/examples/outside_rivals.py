"""Put scipy's differential evolution and pymoo's GA into a study. It needs `pip install pymoo`."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize
from pymoo.problems.functional import FunctionalProblem
from scipy.optimize import differential_evolution

import deap_cells

# The run ends a rival when its budget is spent, so these need no limit of their own.
ENDLESS = 10**9


def scipy_de(evaluate, bounds, budget, seed, popsize=5):
    """scipy's differential evolution, on whole numbers."""
    options = {"popsize": popsize, "maxiter": ENDLESS, "tol": 0, "polish": False, "seed": seed}
    differential_evolution(evaluate, bounds, integrality=[True] * len(bounds), **options)


def pymoo_ga(evaluate, bounds, budget, seed, population=100):
    """pymoo's GA on real numbers, which are rounded."""
    low, high = np.array(bounds).T
    problem = FunctionalProblem(len(bounds), lambda x: evaluate(x.round()), xl=low - 0.49, xu=high + 0.49)
    minimize(problem, GA(pop_size=population), ("n_gen", ENDLESS), seed=seed)


if __name__ == "__main__":
    study = deap_cells.compare("moon-yi-15", ["paper", scipy_de, pymoo_ga], seeds=5, evaluations=2000)
    print(study.summary[["algorithm", "rank", "best", "median", "gap"]])
