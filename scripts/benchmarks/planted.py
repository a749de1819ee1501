"""Group large matrices with planted blocks, and rewrite their table. Each run has a process of its own."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from contestants import CORES
from doc_tables import DOCS, markdown_table, replace_block

import deap_cells
from deap_cells import Instance, Machine, Operation, Part, Plan
from deap_cells.grouping.model import numbered_grouping

MACHINES, PARTS, SHARE_OUTSIDE = 1000, 10_000, 0.1
# The number of blocks, how full they are, and whether that number is given.
CASES = (
    (10, 0.1, False),
    (20, 0.6, False),
    (50, 0.3, False),
    (100, 0.7, False),
    (250, 0.8, False),
    (50, 0.5, True),
)


def planted(blocks, fullness, seed=1):
    rng = np.random.default_rng(seed)
    of_parts, of_machines = (
        rng.permutation(np.r_[:blocks, rng.integers(blocks, size=n - blocks)]) for n in (PARTS, MACHINES)
    )
    parts = []
    for number, block in enumerate(of_parts):
        own, others = np.flatnonzero(of_machines == block), np.flatnonzero(of_machines != block)
        inside = rng.choice(own, max(1, rng.binomial(len(own), fullness)), replace=False)
        outside = rng.choice(
            others, rng.poisson(len(inside) * SHARE_OUTSIDE / (1 - SHARE_OUTSIDE)), replace=False
        )
        steps = tuple(Operation(str(machine), 0) for machine in (*inside, *outside))
        parts.append(Part(str(number), 1, (Plan("1", steps),)))
    shop = Instance(
        cells=1, machines=tuple(Machine(str(it), 1) for it in range(MACHINES)), parts=tuple(parts)
    )
    return numbered_grouping(shop, [*[0] * PARTS, *of_parts, *of_machines])


def measured(blocks, fullness, is_given):
    truth, began = planted(blocks, fullness), time.perf_counter()
    found = deap_cells.group(truth.instance, cells=blocks if is_given else None, seed=1, workers=CORES)
    seconds, megabytes = (
        time.perf_counter() - began,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )
    reached = next((f"{step.seconds:.2f}" for step in found.history if step.cost >= truth.efficacy), "missed")
    name = f"{blocks}{', given' * is_given}"
    return (
        name,
        f"{fullness:.0%}",
        f"{truth.efficacy:.4f}",
        f"{found.efficacy:.4f}",
        reached,
        f"{seconds:.1f}",
        round(megabytes),
    )


def main():
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        rows = list(pool.map(measured, *zip(*CASES, strict=True)))
    header = ["Blocks", "Full", "Planted", "Found", "Reaches it (s)", "Stops (s)", "Memory (MB)"]
    replace_block(DOCS / "grouping.md", "planted", markdown_table(header, rows))


if __name__ == "__main__":
    main()
