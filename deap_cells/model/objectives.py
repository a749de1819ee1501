"""What a search may minimise. An objective is a plain function of a design."""

from collections.abc import Callable, Collection, Sequence

from deap_cells.model.checks import check_call
from deap_cells.model.design import Design
from deap_cells.model.efficacy import EFFICACY
from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.wording import name_of

Objective = Callable[[Design], float]

TOTAL_COST = "total_cost"


def total_cost(design: Design) -> float:
    """Processing cost plus machine cost, and the cost of any moves."""
    return design.total_cost


def processing_cost(design: Design) -> float:
    """The cost of all operations and set-ups, and of what is bought in."""
    return design.processing_cost


def machine_cost(design: Design) -> float:
    """The price of the copies to buy."""
    return design.machine_cost


def machines(design: Design) -> float:
    """Machine copies in the plant, owned or bought."""
    return sum(design.copies.values())


def largest_cell(design: Design) -> float:
    """Parts in the fullest cell."""
    return max(len(cell.assignments) for cell in design.cells)


def workload_imbalance(design: Design) -> float:
    """The busiest cell's load less the idlest cell's, over the mean load of all cells."""
    loads = [sum(use.load for use in cell.machines) for cell in design.cells]
    return (max(loads) - min(loads)) * len(loads) / sum(loads) if any(loads) else 0.0


def peak_utilisation(design: Design) -> float:
    """The highest load over capacity of any machine type, in any cell or in the whole plant."""
    uses = (*(use for cell in design.cells for use in cell.machines), *design.plant)
    return max((use.utilisation or 0.0 for use in uses), default=0.0)


def move_cost(design: Design) -> float:
    """The cost of operations outside their part's cell."""
    return design.move_cost


def moves(design: Design) -> float:
    """Pieces times operations outside their cell."""
    return design.moves


OBJECTIVES: dict[str, Objective] = {
    objective.__name__: objective
    for objective in (
        total_cost,
        processing_cost,
        machine_cost,
        machines,
        largest_cell,
        workload_imbalance,
        peak_utilisation,
        move_cost,
        moves,
    )
}


def resolve_objective(objective: str | Objective) -> Objective:
    """Turn a listed name into its function."""
    if not isinstance(objective, str):
        check_call("an objective that is not a name", objective, 1)
        return objective
    if objective == EFFICACY:
        raise InputError("efficacy is the objective of a grouping; use `group`")
    if objective not in OBJECTIVES:
        raise unknown_name("objective", objective, OBJECTIVES)
    return OBJECTIVES[objective]


def resolve_objectives(objectives: Sequence[str | Objective]) -> tuple[Objective, ...]:
    if isinstance(objectives, str) or not isinstance(objectives, Collection) or not len(objectives):
        raise InputError("objectives must be a non-empty list of names or functions")
    return tuple(map(resolve_objective, objectives))


def is_listed(objective: Objective) -> bool:
    return OBJECTIVES.get(name_of(objective)) is objective


def objective_name(objective: Objective) -> str:
    """What results call it. A user's function never takes the name of a listed objective."""
    name = name_of(objective)
    return name if OBJECTIVES.get(name, objective) is objective else f"own {name}"
