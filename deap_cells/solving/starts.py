"""Carry a design over to a shop that has changed since, and compare the answer with it."""

import dataclasses
from collections.abc import Iterable
from typing import Any

import numpy as np

from deap_cells.kernels.annealing.annealer import completed
from deap_cells.kernels.packing import pack, unplaced_genes
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.changes import Earlier, changes_from
from deap_cells.model.checks import check_type
from deap_cells.model.design import Assignment, Design
from deap_cells.model.errors import InputError
from deap_cells.model.genes import KEPT, SENT_OUT, encode_gene, slot_position
from deap_cells.model.instance import Instance
from deap_cells.model.labels import cell_classes, match_cells, relabelled
from deap_cells.model.objectives import OBJECTIVES
from deap_cells.model.result import Result
from deap_cells.model.wording import quoted


def as_earlier(start: Any) -> Earlier:
    if isinstance(start, Earlier):
        return start
    design: Any = start.design or start.closest if isinstance(start, Result) else start
    check_type("a start", design, Design, "a Design or a Result; open a file with deap_cells.read_design")
    return Earlier(design)


def carried_over(start: Design, shop: Instance) -> tuple[int, ...]:
    """Its genes for `shop`. A part that is new, or has lost its plan or cell, takes its cheapest place."""
    if start.instance is shop or start.instance.fingerprint == shop.fingerprint:
        return start.genes
    before, genes = {it.part: it for it in start.assignments}, unplaced_genes(pack(shop))
    if before.keys().isdisjoint(part.id for part in shop.parts):
        raise InputError("the start is a design of another instance, which has none of these parts")
    for at, part in enumerate(shop.parts):
        _, plan, cell = before.get(part.id, ("", "", None))
        for number in (number for number, own in enumerate(part.plans) if own.id == plan):
            if (cell or 0) <= shop.cells and (cell is None) == (part.plans[number].price is not None):
                genes[at] = encode_gene(number, (cell or 1) - 1, shop.cells)
    for slot in start.work if shop.allows_moves else ():
        if slot.machine in shop.machine_index and slot.cell <= shop.cells:
            place = slot_position(
                shop.machine_index[slot.machine], slot.cell - 1, len(shop.parts), shop.cells
            )
            genes[place] = SENT_OUT if slot in start.outside else KEPT
    warm_up(shop)
    return tuple(completed(pack(shop), genes, 0).tolist())


def keeping(kept: Iterable[Assignment], shop: Instance, *, plans: bool = False) -> Instance:
    """The shop with each of those parts pinned to its cell, and not to be bought in.

    With `plans`, a part also keeps its plan if it still has it, even one by which it is bought in.
    """
    by_part, parts = {it.part: it for it in kept}, []
    for part in shop.parts:
        _, chosen, cell = by_part.get(part.id, ("", "", None))
        if plans and (same := [plan for plan in part.plans if plan.id == chosen]):
            part = part.replace(plans=same)
        made = [plan for plan in part.plans if plan.price is None]
        if cell and made:
            if cell > shop.cells or part.cell not in (None, cell):
                cause = f"is pinned to cell {part.cell}" if part.cell else f"the last cell is {shop.cells}"
                raise InputError(f"part {quoted(part.id)} cannot be kept in cell {cell}: {cause}")
            part = part.replace(cell=cell, plans=made)
        parts.append(part)
    return shop.replace(parts=parts)


def with_changes(result: Result, start: Earlier) -> Result:
    """Its cells take the numbers of the start's that they are most like, unless an objective may tell."""
    if not (design := result.design):
        return result
    shop, before = result.instance, {it.part: it.cell or 0 for it in start.design.assignments}
    pairs = [
        (it.cell, before[it.part])
        for it in design.assignments
        if it.cell and 0 < before.get(it.part, 0) <= shop.cells
    ]
    if pairs and result.objective in OBJECTIVES:
        own, earlier = np.array(pairs).T - 1
        design = relabelled(design, match_cells(own, earlier, cell_classes(shop)) + 1)
    return dataclasses.replace(result, design=design, changes=changes_from(start, design))
