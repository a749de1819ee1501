"""Run the studies that docs/comparing.md shows, and rewrite its tables and pictures. Takes a few minutes."""

import platform

from doc_tables import DOCS, replace_block

import deap_cells
from deap_cells.report.comparison.tables import as_markdown
from deap_cells.search.maps import available_cores

INSTANCES = ["moon-yi-15", "family-60"]
REGENERATION_RATES = [f"paper(p_reg={rate})" for rate in (0, 0.2, 0.5, 0.8, 1)]


def publish(name: str, study: deap_cells.Study, remark: str = "") -> None:
    replace_block(DOCS / "comparing.md", name, f"{remark}\n\n{as_markdown(study)}")
    deap_cells.write_study(study, DOCS / "images" / f"{name}.png")


def main() -> None:
    cores = available_cores()
    machine = f"{platform.system()} on {platform.machine()}, Python {platform.python_version()}"
    timed = deap_cells.compare(INSTANCES, seeds=10, time_limit=1, workers=cores)
    publish("study", timed, f"Measured with one run on each of {cores} cores; {machine}.")
    rates = deap_cells.compare(
        ["moon-yi-10", "moon-yi-15"], REGENERATION_RATES, seeds=30, generations=200, workers=cores
    )
    publish("p_reg", rates)


if __name__ == "__main__":
    main()
