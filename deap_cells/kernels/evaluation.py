"""Price a string of genes from scratch, one cell at a time, with no table of machines by cells."""

from typing import NamedTuple

import numpy as np

from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.packing import UNPINNED, Floats, Indices, Int32s, PackedShop
from deap_cells.kernels.rng import Stream, random_below
from deap_cells.model.instance import TOLERANCE

# Positions in `Workspace.figures`. All but the first are named as the objectives are.
FIGURES = (
    "violation",
    "total_cost",
    "processing_cost",
    "machine_cost",
    "machines",
    "largest_cell",
    "workload_imbalance",
    "peak_utilisation",
)
VIOLATION, TOTAL, PROCESSING, MACHINE_COST, COPIES, LARGEST, IMBALANCE, PEAK = range(len(FIGURES))

BAD_GENE = -1.0
_END = -1
_UNUSED = -1.0


class Workspace(NamedTuple):
    """One thread's working space: genes go in, and figures come out."""

    genes: Int32s
    figures: Floats
    plan: Indices
    next_in_cell: Int32s
    first_in_cell: Int32s
    share: Floats
    used: Indices
    copies: Floats


def new_workspace(shop: PackedShop) -> Workspace:
    machines = len(shop.machines)
    return Workspace(
        genes=np.zeros(shop.parts, np.int32),
        figures=np.zeros(len(FIGURES)),
        plan=np.zeros(shop.parts, np.uint32),
        next_in_cell=np.zeros(shop.parts, np.int32),
        first_in_cell=np.zeros(shop.cells, np.int32),
        share=np.full(machines, _UNUSED),
        used=np.zeros(machines + 1, np.uint32),
        copies=np.zeros(machines),
    )


@inlined
def _sort_into_cells(shop: PackedShop, workspace: Workspace) -> bool:
    """Chain each cell's parts together, and add up their plans. False for a gene out of bounds."""
    cells = np.uint32(len(shop.most_parts))
    for cell in range(cells):
        workspace.first_in_cell[cell] = _END
    processing, off_pin = 0.0, 0
    for part in range(len(workspace.genes)):
        choice = np.uint32(workspace.genes[part] - 1)
        plan, cell = shop.first_plan[part] + choice // cells, np.uint32(choice % cells)  # type: ignore[assignment]
        if plan >= shop.first_plan[part + 1]:
            return False
        processing += shop.plan_cost[plan]
        off_pin += (shop.pin[part] != UNPINNED) & (shop.pin[part] != cell)
        workspace.plan[part] = plan
        workspace.next_in_cell[part] = workspace.first_in_cell[cell]
        workspace.first_in_cell[cell] = part
    workspace.figures[PROCESSING] = processing
    workspace.figures[VIOLATION] = off_pin
    return True


@inlined
def _load_cell(shop: PackedShop, workspace: Workspace, cell: int) -> tuple[int, float, float]:
    """Add up the cell's share of each machine. Returns the machine types, parts and load in it."""
    used, size, load = 0, 0.0, 0.0
    part = workspace.first_in_cell[cell]
    while part != _END:
        plan = workspace.plan[part]
        for visit in range(shop.first_visit[plan], shop.first_visit[plan + 1]):
            machine = shop.visit_machine[visit]
            share = workspace.share[machine]
            workspace.used[used] = machine  # Kept only if new: a branch here would be mispredicted.
            used += share == _UNUSED
            workspace.share[machine] = max(share, 0.0) + shop.visit_share[visit]
        size += shop.size[part]
        load += shop.plan_load[plan]
        part = workspace.next_in_cell[part]
    return used, size, load


@inlined
def _equip_cell(shop: PackedShop, workspace: Workspace, used: int) -> None:
    """Turn the loaded cell's shares into copies, and clear them for the next cell."""
    in_cell, overload, peak = 0.0, 0.0, workspace.figures[PEAK]
    for index in range(used):
        machine = workspace.used[index]
        share, allowed = workspace.share[machine], shop.machines[machine]["per_cell"]
        workspace.share[machine] = _UNUSED
        needed = max(1.0, np.ceil(share - TOLERANCE))
        copies = min(needed, allowed)
        overload += share - allowed if needed > allowed else 0.0
        peak = max(peak, share / copies)
        workspace.copies[machine] += copies
        in_cell += copies
    workspace.figures[VIOLATION] += overload + max(0.0, in_cell - shop.most_copies)
    workspace.figures[COPIES] += in_cell
    workspace.figures[PEAK] = peak


@inlined
def _buy_machines(shop: PackedShop, workspace: Workspace) -> None:
    cost, too_many = 0.0, 0.0
    for index in range(len(shop.machines)):
        machine, copies = shop.machines[index], workspace.copies[index]
        cost += machine["price"] * max(0.0, copies - machine["owned"])
        too_many += max(0.0, copies - machine["max_total"])
        workspace.copies[index] = 0.0
    workspace.figures[MACHINE_COST] = cost
    workspace.figures[VIOLATION] += too_many


@kernel
def measure(shop: PackedShop, workspace: Workspace, ceiling: float) -> float:
    """Fill in the figures of `workspace.genes`. Returns the cost, raised past `ceiling` if infeasible."""
    figures = workspace.figures
    if not _sort_into_cells(shop, workspace):
        return BAD_GENE
    figures[COPIES] = figures[LARGEST] = figures[PEAK] = 0.0
    busiest, idlest, all_load = 0.0, np.inf, 0.0
    for cell in range(len(shop.most_parts)):
        used, size, load = _load_cell(shop, workspace, cell)
        _equip_cell(shop, workspace, used)
        figures[VIOLATION] += max(0.0, size - shop.most_parts[cell]) + max(0.0, shop.least_parts - size)
        figures[LARGEST] = max(figures[LARGEST], size)
        busiest, idlest, all_load = max(busiest, load), min(idlest, load), all_load + load
    _buy_machines(shop, workspace)
    figures[IMBALANCE] = (busiest - idlest) * len(shop.most_parts) / all_load if all_load else 0.0
    figures[TOTAL] = figures[PROCESSING] + figures[MACHINE_COST]
    return figures[TOTAL] + (ceiling * (1 + figures[VIOLATION]) if figures[VIOLATION] else 0.0)


@kernel
def draw_strings(shop: PackedShop, workspace: Workspace, state: Stream, most_draws: int) -> bool:
    """Draw uniform genes into the workspace, pins aside, until they are feasible. False if they never were."""
    cells = len(shop.most_parts)
    for _ in range(most_draws):
        for part in range(len(workspace.genes)):
            plan = random_below(state, np.int64(shop.first_plan[part + 1]) - np.int64(shop.first_plan[part]))
            cell = random_below(state, cells) if shop.pin[part] == UNPINNED else shop.pin[part]
            workspace.genes[part] = plan * cells + cell + 1
        measure(shop, workspace, 0.0)
        if not workspace.figures[VIOLATION]:
            return True
    return False
