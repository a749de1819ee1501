"""Moon and Yi's Tables 2, 3, 6 and 7, with our figures beside the published ones. Prints Markdown."""

from statistics import median

import deap_cells

SEEDS = range(1, 21)
RATES = ((0.6, 0.2), (0.5, 0.1))
POPULATIONS = (50, 70, 80, 100, 120)
TABLE_2_COST = 13780

# Each part's plan and cell, as two digits.
PUBLISHED = {
    "Table 3": ("moon-yi-15", 13780, ["11 11 22 32 13 21 12 23 13 13 21 22 13 11 32"]),
    "Table 6": ("moon-yi-7", 8120, ["11 12 22 32 11 23 11", "13 12 21 32 13 22 13"]),
    "Table 7": ("moon-yi-10", 10720, ["12 11 21 31 12 23 12 22 13 13"]),
}


def print_table(title: str, header: list[str], rows: list[list[object]]) -> None:
    print(f"### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()


def run_ga(instance: deap_cells.Instance, **options: float) -> list[deap_cells.Result]:
    return [
        deap_cells.solve(instance, "paper", generations=200, seed=seed, options=options) for seed in SEEDS
    ]


def spread(results: list[deap_cells.Result], published: int) -> list[str]:
    costs = [result.total_cost for result in results]
    hits = sum(cost <= published for cost in costs)
    return [*(f"{cost:.0f}" for cost in (min(costs), median(costs), max(costs))), f"{hits} of {len(costs)}"]


def design_rows(label: str, design: deap_cells.Design) -> list[list[object]]:
    cells = sorted(design.cells, key=lambda cell: [int(item.part) for item in cell.assignments])
    return [
        [
            *((label, f"{design.total_cost:.0f}") if cell is cells[0] else ("", "")),
            " ".join(f"{item.part}({item.plan})" for item in cell.assignments),
            " ".join(use.machine for use in cell.machines),
        ]
        for cell in cells
    ]


def table_2() -> None:
    instance = deap_cells.read("moon-yi-15")
    rows = [
        [
            cxpb,
            mutpb,
            size,
            TABLE_2_COST,
            *spread(run_ga(instance, cxpb=cxpb, mutpb=mutpb, population=size), TABLE_2_COST),
        ]
        for cxpb, mutpb in RATES
        for size in POPULATIONS
    ]
    header = ["pc", "pm", "Population", "Published", "Our best", "Median", "Worst", "As good as published"]
    print_table("Table 2: `moon-yi-15`, 200 generations, 20 seeds", header, rows)


def design_table(title: str, name: str, cost: int, designs: list[str]) -> None:
    instance, rows = deap_cells.read(name), []
    for choices in designs:
        pairs = zip(instance.parts, choices.split(), strict=True)
        assignments = [(part.id, plan, int(cell)) for part, (plan, cell) in pairs]
        rows += design_rows("Published", deap_cells.Design.from_assignments(instance, assignments))
    runs = run_ga(instance)
    rows += design_rows("`paper`, best", min(runs, key=lambda result: result.total_cost).design)
    for design in deap_cells.solve(instance, "exact", alternatives=len(designs) - 1, seed=1).designs:
        rows += design_rows("`exact`", design)
    print_table(f"{title}: `{name}`", ["Design", "Cost", "Parts (plan)", "Machines"], rows)
    best, middle, worst, hits = spread(runs, cost)
    print(f"`paper` ends between {best} and {worst}, median {middle}; {hits} runs match or beat {cost}.\n")


if __name__ == "__main__":
    table_2()
    for title, published in PUBLISHED.items():
        design_table(title, *published)
