"""Compare two designs as partitions of the parts, whatever their cell labels."""

import numpy as np

from deap_cells.kernels.compiling import kernel
from deap_cells.kernels.packing import Int32s, unpack_gene


@kernel
def _parts_kept(first: Int32s, second: Int32s, cells: int, work: Int32s) -> int:
    """Sum, over the first design's cells, the most parts that share a cell and plan in the second."""
    head, tally, following = work[:cells], work[cells : 2 * cells], work[2 * cells :]
    for cell in range(cells):
        head[cell] = -1
    for part in range(len(first)):
        plan, cell = unpack_gene(first[part], cells)
        if plan == unpack_gene(second[part], cells)[0]:
            following[part], head[cell] = head[cell], part
    kept = 0
    for cell in range(cells):
        most = 0
        for step in (1, -1):  # The second pass clears the tally.
            part = head[cell]
            while part >= 0:
                other = unpack_gene(second[part], cells)[1]
                tally[other] += step
                most = max(most, tally[other])
                part = following[part]
        kept += most
    return kept


def distance(first: Int32s, second: Int32s, cells: int) -> int:
    """About how many parts must change plan or company to turn one design into the other; 0 if none."""
    work = np.zeros(2 * cells + len(first), np.int32)
    return len(first) - min(_parts_kept(first, second, cells, work), _parts_kept(second, first, cells, work))
