"""Price a string of genes from scratch, one cell at a time, with no table of machines by cells."""

from typing import NamedTuple

import numpy as np

from deap_cells.kernels.chance import Stream, random_below
from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.shop import UNPINNED, Floats, Indices, Ints, Shop
from deap_cells.model.instance import TOLERANCE

# Positions in `Sheet.figures`. All but the first are named as the objectives are.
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


class Sheet(NamedTuple):
    """One thread's working space: genes go in, and figures come out."""

    genes: Ints
    figures: Floats
    plan: Indices
    next_in_cell: Ints
    first_in_cell: Ints
    share: Floats
    used: Indices
    copies: Floats


def blank_sheet(shop: Shop) -> Sheet:
    machines = len(shop.machines)
    return Sheet(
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
def _sort_into_cells(shop: Shop, sheet: Sheet) -> bool:
    """Chain each cell's parts together, and add up their plans. False for a gene out of bounds."""
    cells = np.uint32(len(shop.most_parts))
    for cell in range(cells):
        sheet.first_in_cell[cell] = _END
    processing, off_pin = 0.0, 0
    for part in range(len(sheet.genes)):
        choice = np.uint32(sheet.genes[part] - 1)
        plan, cell = shop.first_plan[part] + choice // cells, np.uint32(choice % cells)  # type: ignore[assignment]
        if plan >= shop.first_plan[part + 1]:
            return False
        processing += shop.plan_cost[plan]
        off_pin += (shop.pin[part] != UNPINNED) & (shop.pin[part] != cell)
        sheet.plan[part] = plan
        sheet.next_in_cell[part] = sheet.first_in_cell[cell]
        sheet.first_in_cell[cell] = part
    sheet.figures[PROCESSING] = processing
    sheet.figures[VIOLATION] = off_pin
    return True


@inlined
def _load_cell(shop: Shop, sheet: Sheet, cell: int) -> tuple[int, float, float]:
    """Add up the cell's share of each machine. Returns the machine types, parts and load in it."""
    used, size, load = 0, 0.0, 0.0
    part = sheet.first_in_cell[cell]
    while part != _END:
        plan = sheet.plan[part]
        for visit in range(shop.first_visit[plan], shop.first_visit[plan + 1]):
            machine = shop.visit_machine[visit]
            share = sheet.share[machine]
            sheet.used[used] = machine  # Kept only if new: a branch here would be mispredicted.
            used += share == _UNUSED
            sheet.share[machine] = max(share, 0.0) + shop.visit_share[visit]
        size += shop.size[part]
        load += shop.plan_load[plan]
        part = sheet.next_in_cell[part]
    return used, size, load


@inlined
def _equip_cell(shop: Shop, sheet: Sheet, used: int) -> None:
    """Turn the loaded cell's shares into copies, and clear them for the next cell."""
    in_cell, overload, peak = 0.0, 0.0, sheet.figures[PEAK]
    for index in range(used):
        machine = sheet.used[index]
        share, allowed = sheet.share[machine], shop.machines[machine]["per_cell"]
        sheet.share[machine] = _UNUSED
        needed = max(1.0, np.ceil(share - TOLERANCE))
        copies = min(needed, allowed)
        overload += share - allowed if needed > allowed else 0.0
        peak = max(peak, share / copies)
        sheet.copies[machine] += copies
        in_cell += copies
    sheet.figures[VIOLATION] += overload + max(0.0, in_cell - shop.most_copies)
    sheet.figures[COPIES] += in_cell
    sheet.figures[PEAK] = peak


@inlined
def _buy_machines(shop: Shop, sheet: Sheet) -> None:
    cost, too_many = 0.0, 0.0
    for index in range(len(shop.machines)):
        machine, copies = shop.machines[index], sheet.copies[index]
        cost += machine["price"] * max(0.0, copies - machine["owned"])
        too_many += max(0.0, copies - machine["max_total"])
        sheet.copies[index] = 0.0
    sheet.figures[MACHINE_COST] = cost
    sheet.figures[VIOLATION] += too_many


@kernel
def measure(shop: Shop, sheet: Sheet, ceiling: float) -> float:
    """Fill in the figures of `sheet.genes`. Returns the cost, raised past `ceiling` if infeasible."""
    figures = sheet.figures
    if not _sort_into_cells(shop, sheet):
        return BAD_GENE
    figures[COPIES] = figures[LARGEST] = figures[PEAK] = 0.0
    busiest, idlest, all_load = 0.0, np.inf, 0.0
    for cell in range(len(shop.most_parts)):
        used, size, load = _load_cell(shop, sheet, cell)
        _equip_cell(shop, sheet, used)
        figures[VIOLATION] += max(0.0, size - shop.most_parts[cell]) + max(0.0, shop.least_parts - size)
        figures[LARGEST] = max(figures[LARGEST], size)
        busiest, idlest, all_load = max(busiest, load), min(idlest, load), all_load + load
    _buy_machines(shop, sheet)
    figures[IMBALANCE] = (busiest - idlest) * len(shop.most_parts) / all_load if all_load else 0.0
    figures[TOTAL] = figures[PROCESSING] + figures[MACHINE_COST]
    return figures[TOTAL] + (ceiling * (1 + figures[VIOLATION]) if figures[VIOLATION] else 0.0)


@kernel
def draw_strings(shop: Shop, sheet: Sheet, state: Stream, most_draws: int) -> bool:
    """Draw uniform genes into the sheet, pins aside, until they are feasible. False if they never were."""
    cells = len(shop.most_parts)
    for _ in range(most_draws):
        for part in range(len(sheet.genes)):
            plan = random_below(state, np.int64(shop.first_plan[part + 1]) - np.int64(shop.first_plan[part]))
            cell = random_below(state, cells) if shop.pin[part] == UNPINNED else shop.pin[part]
            sheet.genes[part] = plan * cells + cell + 1
        measure(shop, sheet, 0.0)
        if not sheet.figures[VIOLATION]:
            return True
    return False
