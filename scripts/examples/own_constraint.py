"""A constraint of one's own, as a penalty in the objective: two parts must not share a cell."""

import deap_cells

APART = [("P1", "P6"), ("P2", "P4")]


def cost_keeping_apart(design):
    cell = {assignment.part: assignment.cell for assignment in design.assignments}
    return design.total_cost + 1e6 * sum(cell[one] == cell[other] for one, other in APART)


if __name__ == "__main__":
    result = deap_cells.solve(
        deap_cells.read("family-30"), objective=cost_keeping_apart, generations=8, seed=1
    )
    print(result)
    print("The constraint is kept:", result.objective_value == result.total_cost)
