"""The paper's encoding (section 4.1): one gene, from 1 to plans times cells, holds a plan and a cell.

Where parts may move, a gene for each slot follows those of the parts. A slot is one machine type in one cell.
Plans and cells count from 0 here. The functions take numbers or arrays, and the kernels compile them.
"""

import operator
from collections.abc import Iterable
from numbers import Real
from typing import Any

# A gene that the local search is still to choose.
UNPLACED = 0
# A slot's gene: the cell does that work itself, or sends it out if all the parts that need it may move.
KEPT, SENT_OUT = 1, 2


def whole_genes(values: Iterable[Any]) -> tuple[int, ...]:
    """Other libraries hold whole numbers as floats. Raises TypeError for anything else."""
    listed = tuple(values)
    try:
        return tuple(map(operator.index, listed))
    except TypeError:
        if wrong := [it for it in listed if not isinstance(it, Real) or not float(it).is_integer()]:
            raise TypeError(f"{wrong[0]!r} is not one") from None
        return tuple(map(int, listed))


def decode_gene(gene: Any, cells: Any) -> tuple[Any, Any]:
    """The plan and the cell of a gene."""
    return (gene - 1) // cells, (gene - 1) % cells


def encode_gene(plan: Any, cell: Any, cells: Any) -> Any:
    """The gene of a plan and a cell."""
    return plan * cells + cell + 1


def slot_position(machine: Any, cell: Any, parts: Any, cells: Any) -> Any:
    """Where a slot's gene stands in the string."""
    return parts + machine * cells + cell
