"""Turn assignments by id into genes."""

from collections.abc import Iterable

from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError, located
from deap_cells.model.genes import KEPT, SENT_OUT, encode_gene, slot_position
from deap_cells.model.instance import Instance, check_is_instance
from deap_cells.model.records import Part
from deap_cells.model.wording import quoted, suggestion


def genes_of(
    instance: Instance,
    assignments: Iterable[tuple[str, str, int | None]],
    sent_out: Iterable[tuple[str, int]],
) -> list[int]:
    check_is_instance(instance)
    genes = _part_genes(instance, assignments)
    genes += [KEPT] * (len(instance.gene_bounds) - len(genes))
    for name, cell in sent_out:
        with located(f"the work sent out on machine {quoted(name)}"):
            if name not in instance.machine_index:
                raise InputError(
                    f"there is no such machine{suggestion(name, list(instance.machine_index)[:2000])}"
                )
            _check_cell(cell, instance.cells)
        if instance.allows_moves:
            machine = instance.machine_index[name]
            genes[slot_position(machine, cell - 1, len(instance.parts), instance.cells)] = SENT_OUT
    return genes


def _part_genes(instance: Instance, assignments: Iterable[tuple[str, str, int | None]]) -> list[int]:
    parts = {part.id: part for part in instance.parts}
    genes: dict[str, int] = {}
    for part_id, plan_id, cell in assignments:
        with located(f"part {quoted(part_id)}"):
            if part_id not in parts:
                raise InputError("is not in the instance")
            if part_id in genes:
                raise InputError("is assigned twice")
            genes[part_id] = _gene_of(parts[part_id], plan_id, cell, instance.cells)
    if missing := [part_id for part_id in parts if part_id not in genes]:
        others = f", nor are {len(missing) - 1} more" if len(missing) > 1 else ""
        raise InputError(f"part {quoted(missing[0])} is not assigned{others}")
    return [genes[part_id] for part_id in parts]


def _gene_of(part: Part, plan_id: str, cell: int | None, cells: int) -> int:
    plan_ids = [plan.id for plan in part.plans]
    if plan_id not in plan_ids:
        raise InputError(f"has no plan {quoted(plan_id)}")
    plan = plan_ids.index(plan_id)
    if part.plans[plan].price is not None:
        return encode_gene(plan, 0, cells)
    if cell is None:
        raise InputError(f"has no cell, though its plan {quoted(plan_id)} is not bought in")
    _check_cell(cell, cells)
    return encode_gene(plan, cell - 1, cells)


def _check_cell(cell: int, cells: int) -> None:
    check_count("cell", cell, least=1)
    if cell > cells:
        raise InputError(f"is in cell {cell}, but the last cell is {cells}")
