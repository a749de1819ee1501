"""Run the studies that docs/comparing.md shows, and rewrite its tables and pictures. Takes a few minutes."""

from doc_tables import DOCS, markdown_table, replace_block

import deap_cells
from deap_cells.search.maps import available_cores

INSTANCES = ["moon-yi-15", "family-60"]
REGENERATION_RATES = [f"paper(p_reg={rate})" for rate in (0, 0.2, 0.5, 0.8, 1)]


def publish(name: str, study: deap_cells.Study) -> None:
    """A row per algorithm, with its median gap and its hits on each instance."""
    figures = {
        (row.algorithm, row.instance): f"{row.gap:.1%} ({row.hit_rate:.0%})"
        for row in study.summary.itertuples()
    }
    rows = [
        [f"`{label}`", *(figures[label, shop] for shop in study.instances)] for label in study.ranks.algorithm
    ]
    header = ["Median gap (hits)", *(f"`{shop}`" for shop in study.instances)]
    replace_block(DOCS / "comparing.md", name, markdown_table(header, rows))
    deap_cells.write_study(study, DOCS / "images" / f"{name}.png")


def main() -> None:
    cores = available_cores()
    publish("study", deap_cells.compare(INSTANCES, seeds=10, time_limit=1, workers=cores))
    shops = ["moon-yi-10", "moon-yi-15"]
    publish("p_reg", deap_cells.compare(shops, REGENERATION_RATES, seeds=30, generations=200, workers=cores))


if __name__ == "__main__":
    main()
