"""Change the memetic search's components one at a time. Rewrites their table. Takes 12 minutes."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from doc_tables import DOCS, markdown_table, replace_block

import deap_cells
from deap_cells.operators.memetic.params import COST_BREEDING

SECONDS = {("tight", 30): 0.5, ("mixed", 120): 1.5, ("tight", 250): 20, ("mixed", 500): 20}
# Each seed also generates a shop of its own.
SEEDS = (1, 2, 3, 4)

# Each is the algorithm's options, and what to replace in the package.
VARIANTS = {
    "The defaults": ({}, {}),
    "With crossover and mutation": ({"cxpb": 0.7, "mutpb": 1}, {}),
    "No spacing": ({"spacing": 0}, {}),
    "No fresh children": ({"fresh": 0}, {}),
    "Only fresh children": ({"fresh": 1}, {}),
    "No growth of the sweeps": (
        {},
        {"operators.memetic.strategy.COST_BREEDING": replace(COST_BREEDING, most_sweeps_per_part=0)},
    ),
    "The general anneal": ({}, {"kernels.annealing.improving.is_plain": lambda shop: False}),
}


def cost(variant: str, kind: str, parts: int, seconds: float, seed: int) -> float:
    (options, replacements), shop = VARIANTS[variant], deap_cells.generate(parts, kind=kind, seed=seed)
    with ExitStack() as stack:
        for name, value in replacements.items():
            stack.enter_context(patch(f"deap_cells.{name}", value))
        result = deap_cells.solve(shop, "memetic", time_limit=seconds, seed=seed, workers=1, options=options)
    return result.total_cost


def summary(change: np.ndarray) -> str:
    return f"**{change.mean():+.2f}** ± {change.std(ddof=1) / change.size**0.5:.2f}"


def main() -> None:
    rows, defaults = [], None
    with ProcessPoolExecutor(2) as pool:
        for variant in VARIANTS:
            tasks = [
                [pool.submit(cost, variant, *shop, seconds, seed) for seed in SEEDS]
                for shop, seconds in SECONDS.items()
            ]
            costs = np.array([[task.result() for task in by_seed] for by_seed in tasks])
            if defaults is None:
                defaults = costs
                continue
            change = 100 * (costs / defaults - 1)
            rows.append([variant, *(f"{by_seed.mean():+.2f}" for by_seed in change), summary(change)])
            print(*rows[-1], flush=True)
    header = [
        "Variant",
        *(f"`{kind}`, {parts} parts, {seconds} s" for (kind, parts), seconds in SECONDS.items()),
        "Mean",
    ]
    replace_block(DOCS / "memetic.md", "ablation", markdown_table(header, rows))


if __name__ == "__main__":
    main()
