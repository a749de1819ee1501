"""Run `memetic` and its peers on the twelve shops, and rewrite the tables and the plot. Takes 50 minutes.

Needs `pip install -e '.[benchmark]'`.
"""

import math
from collections.abc import Iterator
from statistics import mean

from best_costs import best_cost, gap, percent
from contestants import cost_at, run, time_to
from doc_tables import DOCS, ROOT, markdown_table, replace_block

from deap_cells.report.figures import PALETTE, new_figure, save_figure

SIZES = {"family": (30, 60, 120, 500, 1000), "mixed": (60, 250), "tight": (30, 60, 120, 250, 1000)}
SHOPS = [f"{kind}-{parts}" for parts, kind in sorted((n, kind) for kind in SIZES for n in SIZES[kind])]
# On the smaller ones, short runs already end on the best cost.
HARD_SHOPS = SHOPS[SHOPS.index("tight-60") :]
PEERS = {"cp-sat": "CP-SAT", "highs": "HiGHS", "paper": "`paper`"}
PEER_SECONDS, SHORT, LONG = 30, 10, 60
SEEDS = (1, 2, 3)


def short_runs(shop: str) -> list[dict]:
    return [run("memetic", shop, SHORT, seed) for seed in SEEDS]


def long_runs(shop: str) -> list[dict]:
    return [run("memetic", shop, LONG, seed) for seed in SEEDS]


def lead(shop: str) -> tuple[float, float | None]:
    """Our slowest seed's time to the better MIP cost, and when the MIP solver itself found that."""
    best = min(
        (run(peer, shop, PEER_SECONDS) for peer in ("cp-sat", "highs")),
        key=lambda it: cost_at(it) or math.inf,
    )
    target = cost_at(best) or math.inf
    return max(time_to(outcome, target) or math.inf for outcome in short_runs(shop)), time_to(best, target)


def quality_table() -> str:
    def figures(shops: list[str]) -> Iterator[str]:
        for runs in (short_runs, long_runs):
            gaps = [gap(shop, cost_at(outcome)) for shop in shops for outcome in runs(shop)]
            yield from map(percent, (mean(gaps), max(gaps)))

    rows = [[f"`{shop}`", f"{best_cost(shop):,.0f}", *figures([shop])] for shop in HARD_SHOPS]
    header = ["Shop", "Best known", "10 s, mean", "10 s, worst", "60 s, mean", "60 s, worst"]
    return markdown_table(header, [*rows, ["All", "", *figures(HARD_SHOPS)]])


def headline_table() -> str:
    rows = [
        [
            f"`{shop}`",
            f"**{percent(mean(gap(shop, cost_at(outcome)) for outcome in short_runs(shop)))}**",
            *(percent(gap(shop, cost_at(run(peer, shop, PEER_SECONDS)))) for peer in PEERS),
            f"{lead(shop)[0]:.2f} s",
        ]
        for shop in SHOPS
    ]
    peers = (f"{name}, 30 s" for name in PEERS.values())
    return markdown_table(["Shop", "`memetic`, 10 s", *peers, "`memetic` passes both MIP solvers at"], rows)


def lead_table() -> str:
    rows = []
    for shop in SHOPS:
        ours, theirs = lead(shop)
        found = [f"{theirs:.1f}", f"{theirs / ours:,.1f}"] if theirs else ["never", ""]
        rows.append([f"`{shop}`", f"{ours:.3f}", f"{PEER_SECONDS / ours:,.0f}", *found])
    header = [
        "Shop",
        "`memetic` reaches it (s)",
        "Times sooner than 30 s",
        "MIP found it (s)",
        "Times sooner",
    ]
    return markdown_table(header, rows)


def draw(shops: list[str]) -> None:
    with new_figure(9, 3.2) as figure:
        for axes, shop in zip(figure.subplots(1, len(shops), sharey=True), shops, strict=True):
            lines = {"memetic": long_runs(shop)[0]}
            lines |= {name.strip("`"): run(peer, shop, PEER_SECONDS) for peer, name in PEERS.items()}
            for colour, (name, outcome) in zip(PALETTE, lines.items(), strict=False):
                steps = [
                    (when, 100 * gap(shop, cost)) for when, cost in outcome["history"] if when <= PEER_SECONDS
                ]
                steps += [(PEER_SECONDS, steps[-1][1])] if steps else []
                axes.step(
                    [x for x, _ in steps], [y for _, y in steps], where="post", color=colour, label=name
                )
            axes.set_yscale("symlog", linthresh=2)
            axes.set(title=shop, xscale="log", xlim=(0.005, PEER_SECONDS), ylim=(-0.2, 300), xlabel="seconds")
            axes.set_xticks([0.01, 0.1, 1, 10], ["0.01", "0.1", "1", "10"])
            axes.set_yticks([0, 1, 2, 10, 100], ["0", "+1%", "+2%", "+10%", "+100%"])
            axes.grid()
        figure.axes[0].set_ylabel("cost above the best known")
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
    save_figure(figure, DOCS / "images" / "cost-against-time.png")


def main() -> None:
    for shop in SHOPS:
        lead(shop)
        run("paper", shop, PEER_SECONDS)
    for shop in HARD_SHOPS:
        long_runs(shop)
    page = DOCS / "benchmarks.md"
    replace_block(page, "quality", quality_table())
    replace_block(page, "lead", lead_table())
    replace_block(ROOT / "README.md", "headline", headline_table())
    draw(["family-120", "mixed-250", "tight-1000"])


if __name__ == "__main__":
    main()
