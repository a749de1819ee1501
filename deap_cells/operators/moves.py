"""The smallest change to a design: one part takes another plan or cell."""

import random
from collections.abc import MutableSequence
from typing import Any

from deap_cells.model.genes import decode_gene, encode_gene
from deap_cells.model.instance import Instance
from deap_cells.operators.individual import Genes

_SWAP_PROBABILITY = 0.5


def mut_move_part(individual: Genes, instance: Instance) -> tuple[Genes]:
    """Give one random part of `individual` a random plan and cell of `instance`. Pins are kept.

    Half of the time the part trades cells with another, so that full cells can change too.
    """
    move_part(individual, instance, random)
    return (individual,)


def move_part(genes: MutableSequence[int], instance: Instance, rng: Any) -> None:
    parts, cells = instance.parts, instance.cells
    part, other = rng.randrange(len(parts)), rng.randrange(len(parts))
    if pin := parts[part].cell:
        cell = pin - 1
    elif rng.random() < _SWAP_PROBABILITY and not parts[other].cell:
        other_plan, cell = decode_gene(genes[other], cells)
        genes[other] = encode_gene(other_plan, decode_gene(genes[part], cells)[1], cells)
    else:
        cell = rng.randrange(cells)
    genes[part] = encode_gene(rng.randrange(len(parts[part].plans)), cell, cells)
