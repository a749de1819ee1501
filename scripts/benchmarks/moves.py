"""Run `memetic`, CP-SAT and HiGHS on the shops with moves, and rewrite their table. Takes 8 minutes.

Needs `pip install -e '.[benchmark]'`. Designs that beat the best so far go to instances/best.
"""

from statistics import mean

from contestants import cost_at, run
from doc_tables import DOCS, markdown_table, replace_block
from solvers import REFERENCE, SHORT, gap, keep_best, percent, short_runs

SHOPS = [f"{kind}-{parts}" for parts in (12, 30, 120, 500) for kind in ("moves", "owned")]


def table() -> str:
    rows, everything = [], []
    for shop in SHOPS:
        ours = [gap(shop, cost_at(outcome)) for outcome in short_runs(shop)]
        peers = [gap(shop, cost_at(run(peer, shop, SHORT))) for peer in ("cp-sat", "highs")]
        rows.append([f"`{shop}`", f"{REFERENCE[shop]:,.0f}", *map(percent, (mean(ours), max(ours), *peers))])
        everything += ours
    rows.append(["All", "", percent(mean(everything)), percent(max(everything)), "", ""])
    return markdown_table(["Shop", "Reference", "`memetic`, mean", "Worst", "CP-SAT", "HiGHS"], rows)


if __name__ == "__main__":
    replace_block(DOCS / "benchmarks.md", "moves", table())
    for name in SHOPS:
        keep_best(name, short_runs(name))
