"""Add an objective: any function of a design."""

import deap_cells


def widest_cell(design):
    """The most machines in one cell, which sets its floor space."""
    return max(sum(use.copies for use in cell.machines) for cell in design.cells)


if __name__ == "__main__":
    front = deap_cells.pareto(
        deap_cells.read("family-30"), ("total_cost", widest_cell), generations=60, seed=1
    )
    print(front.to_frame())
    print(front.results[front.knee].design)
