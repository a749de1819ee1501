"""Run `memetic` and its peers on the twelve shops, and rewrite the tables and the plot. Takes 50 minutes.

Needs `pip install -e '.[benchmark]'`. Designs that beat the best so far go to instances/best.
"""

import json
import math
from collections.abc import Iterator
from statistics import mean

from contestants import cost_at, run, time_to
from doc_tables import DOCS, ROOT, markdown_table, replace_block

import deap_cells
from deap_cells.io.bundled import reference_costs
from deap_cells.report.figures import PALETTE, new_figure, save_figure
from deap_cells.storage import documents
from deap_cells.storage.files import write_text

SIZES = {"family": (30, 60, 120, 500, 1000), "mixed": (60, 250), "tight": (30, 60, 120, 250, 1000)}
SHOPS = [f"{kind}-{parts}" for parts, kind in sorted((n, kind) for kind in SIZES for n in SIZES[kind])]
# On the smaller ones, short runs already end on the reference.
HARD_SHOPS = SHOPS[SHOPS.index("tight-60") :]
PEERS = {"cp-sat": "CP-SAT", "highs": "HiGHS", "paper": "`paper`"}
PEER_SECONDS, SHORT, LONG = 30, 10, 60
SEEDS = (1, 2, 3)
REFERENCE = reference_costs()


def short_runs(shop: str) -> list[dict]:
    return [run("memetic", shop, SHORT, seed) for seed in SEEDS]


def long_runs(shop: str) -> list[dict]:
    return [run("memetic", shop, LONG, seed) for seed in SEEDS]


def gap(shop: str, cost: float | None) -> float:
    return math.inf if cost is None else cost / REFERENCE[shop] - 1


def percent(share: float) -> str:
    return "none" if share == math.inf else f"{share:+.2%}" if share else "0"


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

    rows = [[f"`{shop}`", f"{REFERENCE[shop]:,.0f}", *figures([shop])] for shop in HARD_SHOPS]
    header = ["Shop", "Reference", "10 s, mean", "10 s, worst", "60 s, mean", "60 s, worst"]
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
            axes.set(title=shop, xscale="log", xlim=(0.005, PEER_SECONDS), ylim=(-1, 300), xlabel="seconds")
            axes.set_xticks([0.01, 0.1, 1, 10], ["0.01", "0.1", "1", "10"])
            axes.set_yticks([0, 1, 2, 10, 100], ["0", "+1%", "+2%", "+10%", "+100%"])
            axes.grid()
        figure.axes[0].set_ylabel("cost above the reference")
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
    save_figure(figure, DOCS / "images" / "cost-against-time.png")


def keep_best(shop: str, outcomes: list[dict]) -> None:
    instance, path = deap_cells.read(shop), ROOT / "instances" / "best" / f"{shop}.json"
    found = min(outcomes, key=lambda it: cost_at(it) or math.inf)
    design = deap_cells.Design(instance, found["genes"])
    to_beat = json.loads(path.read_text())["total_cost"] if path.exists() else REFERENCE[shop]
    if design.total_cost < to_beat:
        saved = {"version": 1, "status": "feasible", "total_cost": design.total_cost, **design.costs}
        saved["assignments"] = [assignment._asdict() for assignment in design.assignments]
        if instance.has_outside_work:
            saved |= {"version": 2, "sent_out": [slot._asdict() for slot in design.sent_out]}
        path.parent.mkdir(exist_ok=True)
        write_text(path, documents.render(saved) + "\n")


def main() -> None:
    page = DOCS / "benchmarks.md"
    replace_block(page, "quality", quality_table())
    replace_block(page, "lead", lead_table())
    replace_block(ROOT / "README.md", "headline", headline_table())
    draw(["family-120", "mixed-250", "tight-1000"])
    for shop in HARD_SHOPS:
        keep_best(shop, short_runs(shop) + long_runs(shop))


if __name__ == "__main__":
    main()
