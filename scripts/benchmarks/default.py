"""`solve` with no algorithm named, against `memetic` alone. Rewrites their table. Takes 22 minutes."""

from statistics import mean

import moves
import solvers
from best_costs import gap, percent
from contestants import cost_at, run
from doc_tables import DOCS, markdown_table, replace_block
from exact import standing
from solvers import SEEDS, SHORT

SHOPS = sorted(solvers.SHOPS + moves.SHOPS, key=lambda shop: int(shop.split("-")[1]))


def weakest_bound(outcomes: list[dict]) -> str:
    """As a share of the run's own cost."""
    worst = min(outcomes, key=lambda it: (it["bound"] / cost_at(it), -it["seconds"]))
    return standing(worst["bound"], cost_at(worst), worst["seconds"], cost_at(worst))


def table() -> str:
    rows, gaps = [], []
    for shop in SHOPS:
        # They take turns, so that a change in the machine's speed hits both alike.
        pairs = [[run(solver, shop, SHORT, seed) for solver in ("default", "memetic")] for seed in SEEDS]
        default, alone = zip(*pairs, strict=True)
        gaps.append([mean(gap(shop, cost_at(it)) for it in outcomes) for outcomes in (default, alone)])
        rows.append([f"`{shop}`", *map(percent, gaps[-1]), weakest_bound(default), weakest_bound(alone)])
    rows.append(["All", *(f"{mean(column):+.3%}" for column in zip(*gaps, strict=True)), "", ""])
    header = ["Shop", "Default, mean cost", "`memetic`, mean cost", "Default, worst bound", "`memetic`'s"]
    return markdown_table(header, rows)


if __name__ == "__main__":
    replace_block(DOCS / "benchmarks.md", "default", table())
