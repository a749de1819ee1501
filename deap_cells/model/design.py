"""The model's definition: a plan and a cell per part, and the copies, costs and violations that follow."""

import math
import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError, located
from deap_cells.model.genes import decode_gene, encode_gene
from deap_cells.model.instance import Instance, PlanNeeds, per_instance
from deap_cells.model.labels import label_free
from deap_cells.model.records import Part, Plan
from deap_cells.model.wording import amount, counted, quoted

if TYPE_CHECKING:
    import pandas as pd


class Assignment(NamedTuple):
    """A part's id, its plan's id, and its cell counted from 1."""

    part: str
    plan: str
    cell: int


class MachineUse(NamedTuple):
    """A machine type in one cell. `utilisation` is None where the type has no capacity."""

    machine: str
    copies: int
    load: float
    utilisation: float | None


class Cell(NamedTuple):
    """A cell's parts and machines, both in the instance's order."""

    number: int
    assignments: tuple[Assignment, ...]
    machines: tuple[MachineUse, ...]


@per_instance
def _known_needs(instance: Instance) -> dict[tuple[int, int], PlanNeeds]:
    """Filled as designs ask, by the positions of a part and its plan."""
    return {}


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Design:
    """One gene per part, priced by the model's definition. It may be infeasible.

    Designs that differ only in the numbering of their cells, and break the same limits, are equal.
    """

    instance: Instance
    genes: tuple[int, ...]

    def __init__(self, instance: Instance, genes: Iterable[int]) -> None:
        object.__setattr__(self, "instance", instance)
        object.__setattr__(self, "genes", tuple(map(operator.index, genes)))
        if len(self.genes) != len(instance.parts):
            raise InputError(f"{counted(len(self.genes), 'gene')} for {counted(len(instance.parts), 'part')}")
        for part, gene, bound in zip(instance.parts, self.genes, instance.gene_bounds, strict=True):
            if not 1 <= gene <= bound:
                raise InputError(f"part {quoted(part.id)}: gene {gene} is outside 1..{bound}")

    @classmethod
    def from_assignments(cls, instance: Instance, assignments: Iterable[tuple[str, str, int]]) -> "Design":
        """Build a design from (part id, plan id, cell), in any order."""
        parts = {part.id: part for part in instance.parts}
        genes: dict[str, int] = {}
        for part_id, plan_id, cell in assignments:
            with located(f"part {quoted(part_id)}"):
                if part_id not in parts:
                    raise InputError("is not in the instance")
                if part_id in genes:
                    raise InputError("is assigned twice")
                genes[part_id] = _gene_of(parts[part_id], plan_id, cell, instance.cells)
        missing = [part_id for part_id in parts if part_id not in genes]
        if missing:
            others = f", nor are {len(missing) - 1} more" if len(missing) > 1 else ""
            raise InputError(f"part {quoted(missing[0])} is not assigned{others}")
        return cls(instance, (genes[part_id] for part_id in parts))

    @classmethod
    def from_frame(cls, instance: Instance, frame: "pd.DataFrame") -> "Design":
        """The inverse of `to_frame`."""
        from deap_cells.model.frames import assignments_from_frame

        return cls.from_assignments(instance, assignments_from_frame(frame))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Design):
            return NotImplemented
        same_shop = self.instance is other.instance or self.instance == other.instance
        return same_shop and self._signature == other._signature and self._misfits == other._misfits

    def __hash__(self) -> int:
        return hash(self._signature)

    def __reduce__(self) -> tuple[type, tuple[Instance, tuple[int, ...]]]:
        return Design, (self.instance, self.genes)

    def __repr__(self) -> str:
        state = "feasible" if self.feasible else "INFEASIBLE"
        return f"<Design of {self.instance.name!r}: cost {amount(self.total_cost)}, {state}>"

    def __str__(self) -> str:
        lines = [repr(self)[1:-1]]
        for cell in self.cells:
            parts = " ".join(f"{item.part}({item.plan})" for item in cell.assignments)
            machines = " ".join(
                use.machine if use.copies == 1 else f"{use.machine}(x{use.copies})" for use in cell.machines
            )
            lines.append(f"cell {cell.number}: parts {parts or 'none'}; machines {machines or 'none'}")
        return "\n".join([*lines, *self.violations])

    @cached_property
    def _signature(self) -> tuple[int, ...]:
        return label_free(self.genes, self.instance.cells)

    @cached_property
    def _misfits(self) -> list[tuple[bool, bool]]:
        """For each part, whether it is off its pin or in an overfull cell: the limits that labels decide."""
        cells = [cell for _, cell in self._choices]
        sizes, limits = Counter(cells), self.instance.cell_limits
        return [
            (part.cell not in (None, cell + 1), sizes[cell] > limits[cell])
            for part, cell in zip(self.instance.parts, cells, strict=True)
        ]

    @cached_property
    def _choices(self) -> list[tuple[int, int]]:
        cells = self.instance.cells
        return [decode_gene(gene, cells) for gene in self.genes]

    @cached_property
    def plans(self) -> tuple[Plan, ...]:
        """Each part's chosen plan."""
        pairs = zip(self.instance.parts, self._choices, strict=True)
        return tuple([part.plans[plan] for part, (plan, _) in pairs])

    @cached_property
    def assignments(self) -> tuple[Assignment, ...]:
        pairs = zip(self.instance.parts, self._choices, strict=True)
        return tuple([Assignment(part.id, part.plans[plan].id, cell + 1) for part, (plan, cell) in pairs])

    @cached_property
    def needs(self) -> tuple[PlanNeeds, ...]:
        """Each part's processing cost and loads under its chosen plan."""
        parts, known = self.instance.parts, _known_needs(self.instance)
        keys = [(part, plan) for part, (plan, _) in enumerate(self._choices)]
        for part, plan in set(keys).difference(known):
            known[part, plan] = self.instance.needs(parts[part], parts[part].plans[plan])
        return tuple(map(known.__getitem__, keys))

    @cached_property
    def cells(self) -> tuple[Cell, ...]:
        """Every cell, empty ones too."""
        members: list[list[Assignment]] = [[] for _ in range(self.instance.cells)]
        loads: list[dict[str, float]] = [{} for _ in range(self.instance.cells)]
        for assignment, needs in zip(self.assignments, self.needs, strict=True):
            members[assignment.cell - 1].append(assignment)
            in_cell = loads[assignment.cell - 1]
            for machine, load in needs.loads.items():
                in_cell[machine] = in_cell.get(machine, 0.0) + load
        order = self.instance.machine_index
        return tuple(
            Cell(
                number,
                tuple(assignments),
                tuple(self._use(name, in_cell[name]) for name in sorted(in_cell, key=order.__getitem__)),
            )
            for number, (assignments, in_cell) in enumerate(zip(members, loads, strict=True), 1)
        )

    @property
    def cells_used(self) -> int:
        """How many cells hold a part."""
        return sum(bool(cell.assignments) for cell in self.cells)

    def _use(self, machine_id: str, load: float) -> MachineUse:
        machine = self.instance.machine_by_id[machine_id]
        copies = machine.copies_for(load)
        utilisation = load / (copies * machine.capacity) if machine.capacity else None
        return MachineUse(machine_id, copies, load, utilisation)

    @cached_property
    def copies(self) -> Mapping[str, int]:
        """Copies in the whole plant, for each machine type in use."""
        total: Counter[str] = Counter()
        for cell in self.cells:
            for use in cell.machines:
                total[use.machine] += use.copies
        return {machine.id: total[machine.id] for machine in self.instance.machines if machine.id in total}

    @cached_property
    def purchases(self) -> Mapping[str, int]:
        """Copies to buy beyond those owned, for each machine type that needs any."""
        machines = self.instance.machine_by_id
        return {
            name: count for name, copies in self.copies.items() if (count := machines[name].to_buy(copies))
        }

    @cached_property
    def processing_cost(self) -> float:
        """The cost of all operations and set-ups."""
        return math.fsum(needs.cost for needs in self.needs)

    @cached_property
    def machine_cost(self) -> float:
        """The price of the copies to buy."""
        machines = self.instance.machine_by_id
        return math.fsum(machines[name].cost_of(count) for name, count in self.copies.items())

    @property
    def costs(self) -> dict[str, float]:
        """The terms of the total cost, by name."""
        return {"processing_cost": self.processing_cost, "machine_cost": self.machine_cost}

    @property
    def total_cost(self) -> float:
        return sum(self.costs.values())

    @cached_property
    def violations(self) -> tuple[str, ...]:
        """Each broken limit, in the shop's words."""
        return (*self._broken_pins(), *self._broken_cells(), *self._broken_totals())

    @property
    def feasible(self) -> bool:
        return not self.violations

    def _broken_pins(self) -> Iterator[str]:
        for part, assignment in zip(self.instance.parts, self.assignments, strict=True):
            if part.cell not in (None, assignment.cell):
                yield f"Part {part.id} is pinned to cell {part.cell}, but is in cell {assignment.cell}"

    def _broken_cells(self) -> Iterator[str]:
        least, most_copies = self.instance.min_parts_per_cell, self.instance.max_machines_per_cell
        for cell, most in zip(self.cells, self.instance.cell_limits, strict=True):
            size, copies = len(cell.assignments), sum(use.copies for use in cell.machines)
            if size > most:
                yield f"Cell {cell.number} holds {counted(size, 'part')}, above its limit of {most}"
            if size < least:
                yield f"Cell {cell.number} holds {counted(size, 'part')}, below the minimum of {least}"
            if most_copies is not None and copies > most_copies:
                yield f"Cell {cell.number} needs {copies} machines, above the limit of {most_copies}"
            for use in cell.machines:
                allowed = self.instance.machine_by_id[use.machine].max_per_cell
                if use.copies > allowed:
                    yield (
                        f"Cell {cell.number} puts a load of {amount(use.load)} on machine {use.machine}, "
                        f"which takes {counted(use.copies, 'copy', 'copies')}; a cell may hold {allowed}"
                    )

    def _broken_totals(self) -> Iterator[str]:
        for name, count in self.copies.items():
            allowed = self.instance.machine_by_id[name].max_total
            if allowed is not None and count > allowed:
                needed = counted(count, "copy", "copies")
                yield f"The plant needs {needed} of machine {name}, above its limit of {allowed}"

    def to_frame(self) -> "pd.DataFrame":
        """One row per part: `part`, `plan`, `cell`."""
        import pandas as pd

        return pd.DataFrame(self.assignments, columns=Assignment._fields)

    def machines_frame(self) -> "pd.DataFrame":
        """One row per cell and machine type: `cell`, `machine`, `copies`, `load`, `utilisation`."""
        import pandas as pd

        rows = [(cell.number, *use) for cell in self.cells for use in cell.machines]
        return pd.DataFrame(rows, columns=["cell", *MachineUse._fields])


def _gene_of(part: Part, plan_id: str, cell: int, cells: int) -> int:
    plan_ids = [plan.id for plan in part.plans]
    if plan_id not in plan_ids:
        raise InputError(f"has no plan {quoted(plan_id)}")
    check_count("cell", cell, least=1)
    if cell > cells:
        raise InputError(f"is in cell {cell}, but the last cell is {cells}")
    return encode_gene(plan_ids.index(plan_id), cell - 1, cells)
