"""`memetic` against plain GAs on objectives that a user wrote, in equal time. Rewrites their tables."""

from itertools import pairwise
from math import ceil
from statistics import mean

from doc_tables import DOCS, markdown_table, replace_block

import deap_cells

SECONDS, SEEDS = 2, 5
PLAIN = ["generational", "mu_plus_lambda"]


def imbalance(design):
    loads = [sum(use.load for use in cell.machines) for cell in design.cells]
    return (max(loads) - min(loads)) * len(loads) / sum(loads)


def cost_keeping_apart(design):
    """The first ten parts, in pairs, must not share a cell."""
    cells = [assignment.cell for assignment in design.assignments]
    return design.total_cost + 1e6 * sum(cells[part] == cells[part + 5] for part in range(5))


def cost_with_trips(design):
    """A piece pays its move cost for each trip between consecutive operations, and not for each outside."""
    shop, outside, cost = design.instance, design.outside, design.processing_cost + design.machine_cost
    for part, plan, own in zip(shop.parts, design.plans, design.assignments, strict=True):
        places = [step.machine if (step.machine, own.cell) in outside else None for step in plan.operations]
        cost += part.volume * shop.move_cost_of(part) * sum(one != other for one, other in pairwise(places))
    return cost


def cost_with_shifts(design):
    """Each started shift of work in a cell costs extra."""
    return design.total_cost + 1500 * sum(
        ceil(sum(use.load for use in it.machines) / 2400) for it in design.cells
    )


def against_the_cost_alone() -> None:
    rows = []
    cases = ((cost_with_trips, "moves-120"), (cost_with_trips, "moves-500"), (cost_with_shifts, "family-120"))
    for objective, name in cases:
        shop = deap_cells.read(name)
        pairs = [
            [
                objective(deap_cells.solve(shop, "memetic", objective=it, time_limit=5, seed=seed).design)
                for it in (objective, None)
            ]
            for seed in range(1, SEEDS + 1)
        ]
        own, plain = map(mean, zip(*pairs, strict=True))
        rows.append(
            [f"`{objective.__name__}` on `{name}`", f"{own:,.0f}", f"{plain:,.0f}", f"{own / plain - 1:+.2%}"]
        )
    header = ["Mean value", "Searched for", "A plain `solve`, scored again", "Change"]
    replace_block(DOCS / "memetic.md", "rescored", markdown_table(header, rows))


def against_plain_algorithms() -> None:
    rows = []
    for objective in (imbalance, cost_keeping_apart):
        study = deap_cells.compare(
            ["family-30", "family-120"],
            ["memetic", *PLAIN],
            objective=objective,
            seeds=SEEDS,
            time_limit=SECONDS,
            workers=2,
        )
        for shop, runs in study.runs.groupby("instance", sort=False):
            values = runs.pivot(index="seed", columns="algorithm", values="cost")
            wins = (values.memetic <= values[PLAIN].min(axis=1)).sum()
            medians = (
                f"{it:,.0f}" if it > 100 else f"{it:.4f}" for it in values[["memetic", *PLAIN]].median()
            )
            rows.append([f"`{objective.__name__}` on `{shop}`", *medians, f"{wins} of {SEEDS}"])
    header = ["Median value", "`memetic`", *(f"`{name}`" for name in PLAIN), "Seeds at or below both"]
    replace_block(DOCS / "memetic.md", "objectives", markdown_table(header, rows))


if __name__ == "__main__":
    against_plain_algorithms()
    against_the_cost_alone()
