"""Take the memetic search's components out one at a time. Rewrites their table. Takes 5 minutes."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from statistics import mean, stdev
from unittest.mock import patch

from doc_tables import DOCS, markdown_table, replace_block

import deap_cells
from deap_cells.io.bundled import reference_costs
from deap_cells.kernels.annealing.params import ReheatParams

SECONDS = {"tight-30": 0.5, "mixed-60": 1, "tight-120": 4, "tight-250": 8, "family-500": 4}
SEEDS = (1, 2, 3, 4)


def unchanged(individual, **_):
    return (individual,)


# Each is the algorithm's options, and what to replace in the package.
VARIANTS = {
    "Everything": ({}, {}),
    "No crossover": ({"cxpb": 0}, {}),
    "No ruin and recreate": ({}, {"toolbox.mut_ruin_recreate": unchanged}),
    "No spacing": ({"spacing": 0}, {}),
    "No fresh children": ({"fresh": 0}, {}),
    "Only fresh children": ({"fresh": 1}, {}),
    "No short reheats": ({}, {"kernels.annealing.improving.REHEATS": ReheatParams(most_parts=0)}),
    "No spread prices": ({}, {"kernels.annealing.annealer.Annealer.share_prices": lambda *_: None}),
}


def gap(variant: str, shop: str, seed: int) -> float:
    options, replacements = VARIANTS[variant]
    with ExitStack() as stack:
        for name, value in replacements.items():
            stack.enter_context(patch(f"deap_cells.{name}", value))
        result = deap_cells.solve(
            deap_cells.read(shop), time_limit=SECONDS[shop], seed=seed, workers=1, options=options
        )
    return 100 * (result.total_cost / reference_costs()[shop] - 1)


def main() -> None:
    rows = []
    with ProcessPoolExecutor(2) as pool:
        for variant in VARIANTS:
            tasks = [[pool.submit(gap, variant, shop, seed) for seed in SEEDS] for shop in SECONDS]
            gaps = [[task.result() for task in by_seed] for by_seed in tasks]
            overall = [mean(by_shop) for by_shop in zip(*gaps, strict=True)]
            summary = f"**{mean(overall):+.2f}** ± {stdev(overall) / len(SEEDS) ** 0.5:.2f}"
            rows.append([variant, *(f"{mean(by_seed):+.2f}" for by_seed in gaps), summary])
            print(*rows[-1], flush=True)
    header = ["Variant", *(f"`{shop}`, {seconds} s" for shop, seconds in SECONDS.items()), "Mean"]
    replace_block(DOCS / "memetic.md", "ablation", markdown_table(header, rows))


if __name__ == "__main__":
    main()
