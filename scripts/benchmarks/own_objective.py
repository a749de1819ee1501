"""`memetic` against plain GAs on objectives that a user wrote, in equal time. Rewrites their table."""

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


def main() -> None:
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
    main()
