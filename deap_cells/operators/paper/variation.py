"""The paper's crossover and mutation. Like DEAP's, they change their arguments and draw from `random`."""

import random
from collections.abc import Sequence

import numpy as np

from deap_cells.operators.individual import Genes


def cx_one_point(first: Genes, second: Genes, cut: int | None = None) -> tuple[Genes, Genes]:
    """`first` and `second` exchange their tails after `cut` genes (section 4.4), by default a random number.

    Strings of one gene stay as they are.
    """
    if cut is None:
        cut = random.randrange(1, max(2, len(first)))
    tail, other_tail = first[cut:], second[cut:]
    if isinstance(tail, np.ndarray):  # Its slices are views.
        first[cut:], second[cut:] = other_tail, tail.copy()
    elif isinstance(other_tail, np.ndarray) or tail != other_tail:
        first[cut:], second[cut:] = other_tail, tail
    return first, second


def mut_exchange_gene(first: Genes, second: Genes, index: int | None = None) -> tuple[Genes, Genes]:
    """`first` and `second` exchange the gene at `index` (section 4.5): from 0, and by default random."""
    if index is None:
        index = random.randrange(len(first))
    if first[index] != second[index]:
        first[index], second[index] = second[index], first[index]
    return first, second


def mut_partner_gene(individual: Genes, population: Sequence[Sequence[int]]) -> tuple[Genes]:
    """`individual` takes one gene from a random member of `population`: one side of `mut_exchange_gene`."""
    if len(population):
        index = random.randrange(len(individual))
        individual[index] = random.choice(population)[index]
    return (individual,)
