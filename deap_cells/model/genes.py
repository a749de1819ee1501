"""The paper's encoding (section 4.1): one gene, from 1 to plans times cells, holds a plan and a cell.

Plans and cells count from 0 here. The functions take numbers or arrays, and the kernels compile them.
"""

from typing import Any

# The gene of a part that the local search is still to place.
UNPLACED = 0


def decode_gene(gene: Any, cells: Any) -> tuple[Any, Any]:
    """The plan and the cell of a gene."""
    return (gene - 1) // cells, (gene - 1) % cells


def encode_gene(plan: Any, cell: Any, cells: Any) -> Any:
    """The gene of a plan and a cell."""
    return plan * cells + cell + 1
