"""Machine-part matrices against reference costs, and a hypergraph against Mt-KaHyPar. Takes 9 minutes.

Usage: hypergraphs.py FOLDER. The data is not ours to ship: the folder holds ibm01.hgr, matrices/*.txt,
and references.csv with the columns matrix, cells, max_parts_per_cell and reference_copies.
"""

import csv
import math
import sys
from pathlib import Path

from contestants import cost_at, run, time_to
from doc_tables import DOCS, markdown_table, replace_block

IMBALANCE = 1.04


def matrix_table(folder: Path) -> str:
    rows = []
    for line in csv.DictReader((folder / "references.csv").read_text().splitlines()):
        path, reference = str(folder / "matrices" / f"{line['matrix']}.txt"), int(line["reference_copies"])
        limits = {"cells": int(line["cells"]), "max_parts": int(line["max_parts_per_cell"])}
        runs = [run("memetic", path, 5, seed, **limits) for seed in (1, 2, 3)]
        slowest = max(time_to(outcome, reference) or math.inf for outcome in runs)
        copies = ", ".join(f"{cost_at(outcome):.0f}" for outcome in runs)
        rows.append([line["matrix"], *limits.values(), reference, copies, f"{slowest:.2f}"])
    return markdown_table(
        ["Matrix", "Cells", "Most parts", "Reference", "`memetic`, 3 seeds", "Reached by (s)"], rows
    )


def hypergraph_table(path: Path) -> str:
    edges, vertices = map(int, path.read_text().split()[:2])
    rows = []
    for cells, seeds in ((2, (1, 2, 3)), (8, (1,)), (32, (1,))):
        limits = {"cells": cells, "max_parts": int(IMBALANCE * vertices / cells)}
        ours = [run("memetic", str(path), 60, seed, **limits) for seed in seeds]
        peer = run("mt-kahypar", str(path), 60, **limits)
        first_time, first_cost = peer["history"][0]
        rows.append(
            [
                *limits.values(),
                ", ".join(f"{cost_at(outcome) - edges:.0f}" for outcome in ours),
                f"{max(outcome['peak_mb'] for outcome in ours):.0f}",
                f"{cost_at(peer) - edges:.0f}",
                f"{first_cost - edges:.0f} in {first_time:.1f} s",
            ]
        )
    header = [
        "Cells",
        "Most parts",
        "`memetic`, 60 s",
        "Peak MB",
        "Mt-KaHyPar, best in 60 s",
        "Its first run",
    ]
    return markdown_table(header, rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    replace_block(DOCS / "benchmarks.md", "matrices", matrix_table(Path(sys.argv[1])))
    replace_block(DOCS / "benchmarks.md", "hypergraph", hypergraph_table(Path(sys.argv[1], "ibm01.hgr")))
