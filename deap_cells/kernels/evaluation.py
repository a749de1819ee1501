"""Price a string of genes from scratch, one cell at a time, with no table of machines by cells."""

from typing import NamedTuple

import numpy as np

from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.costs import (
    excess,
    is_overloaded,
    machine_cost,
    plant_excess,
    size_misfit,
    slot_copies,
)
from deap_cells.kernels.packing import Indices, Int32s, PackedShop, pack_gene, unpack_gene
from deap_cells.kernels.rng import Rng, random_below
from deap_cells.model.arrays import UNPINNED, Floats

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
VIOLATION, TOTAL, PROCESSING, MACHINE_COST, MACHINES, LARGEST, IMBALANCE, PEAK = range(len(FIGURES))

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
        gene = workspace.genes[part]
        if gene < 1:
            return False
        own_plan, own_cell = unpack_gene(gene, cells)
        plan, cell = np.uint64(shop.first_plan[part] + own_plan), np.uint64(own_cell)  # type: ignore[assignment]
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
        copies = slot_copies(shop.machines[machine], share)
        overload += share - allowed if is_overloaded(allowed - share) else 0.0
        peak = max(peak, share / copies)
        workspace.copies[machine] += copies
        in_cell += copies
    workspace.figures[VIOLATION] += overload + excess(in_cell, shop.most_copies)
    workspace.figures[MACHINES] += in_cell
    workspace.figures[PEAK] = peak


@inlined
def _buy_machines(shop: PackedShop, workspace: Workspace) -> None:
    cost, too_many = 0.0, 0.0
    for index in range(len(shop.machines)):
        machine, copies = shop.machines[index], workspace.copies[index]
        cost += machine_cost(machine, copies)
        too_many += plant_excess(machine, copies)
        workspace.copies[index] = 0.0
    workspace.figures[MACHINE_COST] = cost
    workspace.figures[VIOLATION] += too_many


@kernel
def measure(shop: PackedShop, workspace: Workspace, ceiling: float) -> float:
    """Fill in the figures of `workspace.genes`. Returns the cost, raised past `ceiling` if infeasible."""
    figures = workspace.figures
    if not _sort_into_cells(shop, workspace):
        return BAD_GENE
    figures[MACHINES] = figures[LARGEST] = figures[PEAK] = 0.0
    busiest, idlest, all_load = 0.0, np.inf, 0.0
    for cell in range(len(shop.most_parts)):
        used, size, load = _load_cell(shop, workspace, cell)
        _equip_cell(shop, workspace, used)
        figures[VIOLATION] += size_misfit(shop, size, cell)
        figures[LARGEST] = max(figures[LARGEST], size)
        busiest, idlest, all_load = max(busiest, load), min(idlest, load), all_load + load
    _buy_machines(shop, workspace)
    figures[IMBALANCE] = (busiest - idlest) * len(shop.most_parts) / all_load if all_load else 0.0
    figures[TOTAL] = shop.unavoidable_cost + (figures[PROCESSING] + figures[MACHINE_COST])
    figures[PROCESSING] += shop.unavoidable_cost
    return figures[TOTAL] + (ceiling * (1 + figures[VIOLATION]) if figures[VIOLATION] else 0.0)


@kernel
def draw_strings(shop: PackedShop, workspace: Workspace, rng: Rng, most_draws: int) -> bool:
    """Draw uniform genes that keep the pins, until they are feasible. False if they never were."""
    cells = len(shop.most_parts)
    for _ in range(most_draws):
        for part in range(len(workspace.genes)):
            plan = random_below(rng, np.int64(shop.first_plan[part + 1]) - np.int64(shop.first_plan[part]))
            cell = random_below(rng, cells) if shop.pin[part] == UNPINNED else shop.pin[part]
            workspace.genes[part] = pack_gene(plan, cell, cells)
        measure(shop, workspace, 0.0)
        if not workspace.figures[VIOLATION]:
            return True
    return False
