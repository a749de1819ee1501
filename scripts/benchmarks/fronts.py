"""Our cost front against that of pymoo's NSGA-II, each run in a process of its own. Takes 7 minutes.

pymoo gets our compiled evaluator, 100 of our constructed feasible strings, and the same time.
"""

import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor

import moocore
import numpy as np
from best_costs import gap, percent
from doc_tables import DOCS, markdown_table, replace_block

import deap_cells

OBJECTIVES = ("processing_cost", "machine_cost")
SECONDS = 20


def ours(name: str, seed: int) -> np.ndarray:
    """On one worker, since pymoo uses one core."""
    return np.array(deap_cells.pareto(deap_cells.read(name), time_limit=SECONDS, seed=seed, workers=1).points)


def pymoos(name: str, seed: int) -> np.ndarray:
    """With uniform crossover and gene resetting, which suit genes that are labels."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.mutation import Mutation
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    instance, rng = deap_cells.read(name), np.random.default_rng(seed)
    evaluate, bounds = deap_cells.Evaluator(instance, OBJECTIVES), np.array(instance.gene_bounds)

    class Cells(Problem):
        def _evaluate(self, strings, out, *_, **__):
            out["F"] = np.array([evaluate(genes) for genes in strings.astype(int).tolist()])
            out["G"] = (out["F"][:, :1] - evaluate.ceiling).clip(0)

    class Reset(Mutation):
        def _do(self, problem, strings, **_):
            chosen = rng.random(strings.shape) < 1 / len(bounds)
            return np.where(chosen, rng.integers(1, bounds + 1, strings.shape), strings)

    random.seed(seed)
    first = np.array([deap_cells.init_constructed(instance) for _ in range(100)])
    problem = Cells(n_var=len(bounds), n_obj=2, n_ieq_constr=1, xl=1, xu=bounds, vtype=int)
    algorithm = NSGA2(pop_size=100, sampling=first, crossover=UniformCrossover(), mutation=Reset())
    return minimize(problem, algorithm, TimeBasedTermination(SECONDS), seed=seed).F


def main() -> None:
    rows = []
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for name in ("family-60", "mixed-60", "family-120"):
            for seed in (1, 2, 3):
                fronts = [
                    task.result() for task in [pool.submit(side, name, seed) for side in (ours, pymoos)]
                ]
                both = np.vstack(fronts)
                scaled = [(front - both.min(axis=0)) / np.ptp(both, axis=0) for front in fronts]
                volumes = [f"{moocore.hypervolume(front, ref=[1.1, 1.1]):.3f}" for front in scaled]
                gaps = [percent(gap(name, front.sum(axis=1).min())) for front in fronts]
                rows.append([f"`{name}`", seed, *volumes, *gaps, len(fronts[0])])
                print(*rows[-1], flush=True)
    header = ["Shop", "Seed", "Our hypervolume", "pymoo's", "Our cheapest point", "pymoo's", "Our points"]
    replace_block(DOCS / "pareto.md", "fronts", markdown_table(header, rows))


if __name__ == "__main__":
    main()
