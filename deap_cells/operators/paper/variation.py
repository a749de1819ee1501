"""The paper's crossover and mutation. Like DEAP's, they change their arguments and draw from `random`."""

import random
from collections.abc import MutableSequence, Sequence
from typing import TypeVar

Genes = TypeVar("Genes", bound=MutableSequence[int])


def cx_one_point(first: Genes, second: Genes, cut: int | None = None) -> tuple[Genes, Genes]:
    """Exchange the tails after `cut` genes (section 4.4). A string of one gene stays as it is."""
    if cut is None:
        cut = random.randrange(1, max(2, len(first)))
    if (tail := first[cut:]) != (other_tail := second[cut:]):
        first[cut:], second[cut:] = other_tail, tail
    return first, second


def mut_exchange_gene(first: Genes, second: Genes, index: int | None = None) -> tuple[Genes, Genes]:
    """Two parents exchange the gene at `index`, counted from 0 (section 4.5)."""
    if index is None:
        index = random.randrange(len(first))
    if first[index] != second[index]:
        first[index], second[index] = second[index], first[index]
    return first, second


def mut_partner_gene(individual: Genes, population: Sequence[Sequence[int]]) -> tuple[Genes]:
    """One side of `mut_exchange_gene`, for the `mutate` slot: the partner is drawn from `population`."""
    if population:
        index = random.randrange(len(individual))
        individual[index] = random.choice(population)[index]
    return (individual,)
