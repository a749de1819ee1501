"""Time `memetic` to the published optima of Boctor's problems, and rewrite their table.

Usage: python boctor.py FOLDER. The folder holds the incidence matrices, and an optima.csv with the columns
matrix, cells, max_machines_per_cell and exceptional_elements.
"""

import csv
import sys
import warnings
from pathlib import Path
from statistics import median

from contestants import CORES
from doc_tables import DOCS, markdown_table, replace_block
from solvers import SEEDS

import deap_cells

# A run is the same whatever its budget, so one that is cut short can only do worse.
SECONDS, GENERATIONS = 1, 6


def seconds_to_optimum(folder: Path, problem: dict[str, str], seed: int) -> float | None:
    shop = deap_cells.read(
        folder / f"{problem['matrix']}.txt",
        cells=int(problem["cells"]),
        max_machines=int(problem["max_machines_per_cell"]),
        buy_nothing=True,
    )
    optimum = int(problem["exceptional_elements"])
    result = deap_cells.solve(shop, time_limit=SECONDS, generations=GENERATIONS, seed=seed, workers=CORES)
    if result.design and result.design.moves == optimum:
        return result.history[-1].seconds
    print(f"missed {problem} with seed {seed}: {result.design!r}", file=sys.stderr)
    return None


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", deap_cells.AssumptionWarning)
    problems = list(csv.DictReader((folder / "optima.csv").read_text().splitlines()))
    runs = [seconds_to_optimum(folder, problem, seed) for problem in problems for seed in SEEDS]
    times = [seconds for seconds in runs if seconds is not None]
    header = ["Problems", "Runs", "Reach the optimum", "Median (s)", "Slowest (s)"]
    row = [*map(str, (len(problems), len(runs), len(times))), f"{median(times):.3f}", f"{max(times):.3f}"]
    replace_block(DOCS / "benchmarks.md", "boctor", markdown_table(header, [row]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
