"""Run `memetic`, CP-SAT and HiGHS on the shops with moves, and rewrite their table. Takes 8 minutes.

Needs `pip install -e '.[benchmark]'`.
"""

from statistics import mean

from best_costs import best_cost, gap, percent
from contestants import cost_at, run
from doc_tables import DOCS, markdown_table, replace_block
from solvers import SHORT, short_runs

SHOPS = [f"{kind}-{parts}" for parts in (12, 30, 120, 500) for kind in ("moves", "owned")]


def table() -> str:
    rows, everything = [], []
    for shop in SHOPS:
        runs = [*short_runs(shop), *(run(peer, shop, SHORT) for peer in ("cp-sat", "highs"))]
        *ours, cp_sat, highs = (gap(shop, cost_at(outcome)) for outcome in runs)
        figures = map(percent, (mean(ours), max(ours), cp_sat, highs))
        rows.append([f"`{shop}`", f"{best_cost(shop):,.0f}", *figures])
        everything += ours
    rows.append(["All", "", percent(mean(everything)), percent(max(everything)), "", ""])
    return markdown_table(["Shop", "Best known", "`memetic`, mean", "Worst", "CP-SAT", "HiGHS"], rows)


if __name__ == "__main__":
    replace_block(DOCS / "benchmarks.md", "moves", table())
