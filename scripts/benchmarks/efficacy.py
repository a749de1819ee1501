"""Time `group` to the published efficacies, beside spectral co-clustering, and rewrite their tables.

Usage: python efficacy.py FOLDER VALUES.csv. The folder holds the matrices, and the table has the columns
matrix, min_size, efficacy, status and cplex_seconds. All runs but the first seed's are of shuffled matrices.
"""

import csv
import itertools
import random
import sys
import time
import warnings
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

import numpy as np
from contestants import CORES
from doc_tables import DOCS, markdown_table, replace_block
from sklearn.cluster import SpectralCoclustering
from solvers import SEEDS

import deap_cells
from deap_cells.io.formats import read_matrix

# The published values are rounded, or cut, to four decimals.
SECONDS, ROUNDING = 2, 0.00015


class Measured(NamedTuple):
    problem: dict[str, str]
    efficacies: list[float]
    times_to_value: list[float]
    run_times: list[float]
    peer: float


def shuffled(shop, seed):
    rng = random.Random(seed)
    return shop.replace(
        **{name: rng.sample(it, len(it)) for name in ("parts", "machines") if (it := getattr(shop, name))}
    )


def matrix_of(shop):
    visited = [{step.machine for step in part.plans[0].operations} for part in shop.parts]
    return np.array([[machine.id in own for machine in shop.machines] for own in visited], float)


def efficacy_of(matrix, of_parts, of_machines, min_size):
    """From the definition, and 0 if a cell is too small."""
    of_parts, of_machines = np.array(of_parts), np.array(of_machines)
    if any(
        min((of_parts == it).sum(), (of_machines == it).sum()) < min_size for it in {*of_parts, *of_machines}
    ):
        return 0.0
    inside = of_parts[:, None] == of_machines
    return matrix[inside].sum() / (matrix.sum() + (1 - matrix[inside]).sum())


def spectral(matrix, min_size, seconds):
    """The best over every cell count, and over further seeds for as long as `seconds` last."""
    best, end = matrix.mean(), time.perf_counter() + seconds
    for seed in itertools.takewhile(lambda seed: not seed or time.perf_counter() < end, itertools.count()):
        for count in range(2, min(matrix.shape) + 1):
            # It divides by the sums of rows and columns, and some are 0.
            found = SpectralCoclustering(count, n_init=1, random_state=seed).fit(matrix + 1e-6)
            best = max(best, efficacy_of(matrix, found.row_labels_, found.column_labels_, min_size))
    return best


def measure(folder, problem):
    shop, min_size = read_matrix(folder / f"{problem['matrix']}.txt"), int(problem["min_size"])
    target, efficacies, times, run_times = float(problem["efficacy"]) - ROUNDING, [], [], []
    for seed in SEEDS:
        own = shop if seed == SEEDS[0] else shuffled(shop, seed)
        found = deap_cells.group(own, min_size=min_size, seed=seed, workers=CORES)
        cells = ([it.cell for it in members] for members in (found.assignments, found.machines))
        efficacies.append(efficacy_of(matrix_of(own), *cells, min_size))
        assert efficacies[-1] == found.efficacy
        times += [it.seconds for it in found.history if it.cost >= target and it.seconds <= SECONDS][:1]
        run_times.append(found.seconds)
    if len(times) < len(SEEDS) or max(efficacies) > target + 2 * ROUNDING:
        print(f"{problem}: found {efficacies}", file=sys.stderr)
    return Measured(
        problem, efficacies, times, run_times, spectral(matrix_of(shop), min_size, median(run_times))
    )


def summary_table(results):
    times = [seconds for it in results for seconds in it.times_to_value]
    runs = [seconds for it in results for seconds in it.run_times]
    shares = [it.peer / float(it.problem["efficacy"]) for it in results]
    reached = sum(it.peer >= float(it.problem["efficacy"]) - ROUNDING for it in results)
    figures = {
        "Runs that reach the published value": f"{len(times)} of {len(results) * len(SEEDS)}",
        "Seconds to it: median, slowest": f"{median(times):.3f}, {max(times):.2f}",
        "Seconds until a run stops: median, slowest": f"{median(runs):.2f}, {max(runs):.2f}",
        "Values that spectral co-clustering reaches": f"{reached} of {len(results)}",
        "Its mean share of the value": f"{mean(shares):.1%}",
    }
    return markdown_table(["Measure", "Result"], figures.items())


def full_table(results):
    rows = {}
    for it in results:
        name, proof = it.problem["matrix"], it.problem["cplex_seconds"]
        rows.setdefault(name, []).append(
            (
                it.problem["efficacy"] + "*" * (it.problem["status"] != "optimal"),
                f"{min(it.efficacies):.4f}",
                f"{it.peer:.4f}",
                f"{median(it.times_to_value):.3f}" if len(it.times_to_value) == len(SEEDS) else "missed",
                f"{float(proof):,.2f}" if proof else "-",
            )
        )
    header = ["Matrix", "Published", "`group`", "Spectral", "`group` (s)", "CPLEX (s)"]
    return markdown_table(
        header, [(name, *map(" / ".join, zip(*own, strict=True))) for name, own in rows.items()]
    )


def main(folder, values):
    warnings.simplefilter("ignore")
    results = [measure(folder, problem) for problem in csv.DictReader(values.read_text().splitlines())]
    replace_block(DOCS / "grouping.md", "efficacy", summary_table(results))
    replace_block(DOCS / "grouping.md", "matrices", full_table(results))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
