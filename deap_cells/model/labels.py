"""Cell numbers are mostly labels: which cells may trade them, and how two designs' cells correspond."""

from collections.abc import Iterable

import numpy as np

from deap_cells.model.arrays import Ints, pinned_cells
from deap_cells.model.genes import decode_gene, encode_gene
from deap_cells.model.instance import Instance, per_instance


def label_free(genes: Iterable[int], cells: int) -> tuple[int, ...]:
    """The genes with cells renumbered by first use: equal for designs that differ in labels alone."""
    labels: dict[int, int] = {}
    choices = (decode_gene(gene, cells) for gene in genes)
    return tuple(encode_gene(plan, labels.setdefault(cell, len(labels)), cells) for plan, cell in choices)


@per_instance
def cell_classes(instance: Instance) -> Ints:
    """A number per cell, equal for interchangeable cells: those with one size limit and no pinned part."""
    classes = np.unique(instance.cell_limits, return_inverse=True)[1]
    pins = pinned_cells(instance)
    classes[pins[pins >= 0]] = instance.cells + pins[pins >= 0]
    return classes


def match_cells(cell_in_one: Ints, cell_in_other: Ints, classes: Ints) -> Ints:
    """For each cell of one design, a cell of its class in the other, so that the pairs share most parts."""
    from scipy.optimize import linear_sum_assignment

    (ones, row), (others, column) = (
        np.unique(it, return_inverse=True) for it in (cell_in_one, cell_in_other)
    )
    shared = np.zeros((len(ones), len(others)))
    np.add.at(shared, (row, column), classes[cell_in_one] == classes[cell_in_other])
    row, column = linear_sum_assignment(shared, maximize=True)
    overlaps = shared[row, column] > 0
    partner = np.full(len(classes), -1)
    partner[ones[row[overlaps]]] = others[column[overlaps]]
    by_class = np.argsort(classes, kind="stable")
    partner[by_class[partner[by_class] < 0]] = by_class[~np.isin(by_class, partner)]
    return partner
