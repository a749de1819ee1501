"""An instance's plans as sparse arrays, for the kernels, the bounds and the integer programme."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.model.instance import Instance


class PlanArrays(NamedTuple):
    """Plans numbered through all parts, and one visit for each distinct machine of a plan.

    Part `p` has plans `first_plan[p]:first_plan[p + 1]`, and plan `j` has visits
    `first_visit[j]:first_visit[j + 1]`. Costs and loads are for the part's whole volume.
    """

    first_plan: NDArray[np.int64]
    plan_cost: NDArray[np.float64]
    first_visit: NDArray[np.int64]
    visit_machine: NDArray[np.int64]
    visit_load: NDArray[np.float64]

    @property
    def plan_part(self) -> NDArray[np.int64]:
        return np.repeat(np.arange(len(self.first_plan) - 1), np.diff(self.first_plan))

    @property
    def visit_plan(self) -> NDArray[np.int64]:
        return np.repeat(np.arange(len(self.plan_cost)), np.diff(self.first_visit))


def plan_arrays(instance: Instance) -> PlanArrays:
    """Built once per instance. Callers share the arrays, and must not change them."""
    cache = vars(instance)
    if "plan_arrays" not in cache:
        cache["plan_arrays"] = _build(instance)
    return cache["plan_arrays"]


def _build(instance: Instance) -> PlanArrays:
    index = {machine.id: number for number, machine in enumerate(instance.machines)}
    first_plan, first_visit = [0], [0]
    costs: list[float] = []
    machines: list[int] = []
    loads: list[float] = []
    for part in instance.parts:
        for plan in part.plans:
            needs = instance.needs(part, plan)
            costs.append(needs.cost)
            machines.extend(map(index.__getitem__, needs.loads))
            loads.extend(needs.loads.values())
            first_visit.append(len(loads))
        first_plan.append(len(costs))
    return PlanArrays(
        np.array(first_plan, np.int64),
        np.array(costs, np.float64),
        np.array(first_visit, np.int64),
        np.array(machines, np.int64),
        np.array(loads, np.float64),
    )
