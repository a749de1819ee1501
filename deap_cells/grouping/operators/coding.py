"""A grouping as a string: a gene for each part, as in the paper, and then a cell for each machine type."""

from collections.abc import Iterable, Sequence

import numpy as np

from deap_cells.grouping.kernels.state import Int32s, efficacy_of, graph_of, new_blocks
from deap_cells.grouping.model import Grouping, Rules, choices_in, numbered_grouping
from deap_cells.model.errors import InputError
from deap_cells.model.genes import decode_gene, encode_gene
from deap_cells.model.instance import Instance, check_is_instance
from deap_cells.operators.individual import Fitness, Individual


class _Efficacy(Fitness):
    weights = (1.0,)


class GroupingIndividual(Individual):
    """An `Individual` whose fitness is maximised."""

    def __init__(self, genes: Iterable[int], bounds: Sequence[int] | None = None) -> None:
        super().__init__(genes, bounds)
        self.fitness = _Efficacy()


class Coding:
    """The strings of a shop under some rules. Each stands for a grouping: too small a cell is repaired."""

    def __init__(self, instance: Instance, rules: Rules) -> None:
        check_is_instance(instance)
        self.instance, self.rules, self.graph = instance, rules, graph_of(instance, rules)
        self._bounds = np.diff(self.graph.first_option).astype(np.int64) * self.graph.cells
        self.bounds = tuple(self._bounds.tolist())

    def genes_of(self, individual: Sequence[int], least: int = 1) -> Int32s:
        """A copy. Kernels check no index, so this checks the genes."""
        genes = np.array(individual)
        if genes.shape != self._bounds.shape or genes.dtype.kind not in "iu":
            raise ValueError(f"a grouping has {len(self.bounds)} whole genes: one per part and machine type")
        if (outside := (genes < least) | (genes > self._bounds)).any():
            raise ValueError(f"gene {genes[outside][0]} is outside 1..{self._bounds[outside][0]}")
        return genes.astype(np.int32)

    def evaluate(self, individual: Sequence[int]) -> tuple[float]:
        """The efficacy."""
        return (efficacy_of(new_blocks(self.graph, self.genes_of(individual))),)

    def encode(self, grouping: Grouping) -> tuple[int, ...]:
        plans, labels = np.split(np.array(choices_in(grouping)), [self.graph.parts])
        used, cells = np.unique(labels, return_inverse=True)
        if len(used) > self.graph.cells:
            raise InputError(f"the grouping has {len(used)} cells, too many for {self.rules}")
        return tuple(
            encode_gene(np.pad(plans, (0, len(cells) - len(plans))), cells, self.graph.cells).tolist()
        )

    def decode(self, individual: Sequence[int]) -> Grouping:
        plans, cells = decode_gene(new_blocks(self.graph, self.genes_of(individual)).genes, self.graph.cells)
        return numbered_grouping(self.instance, plans[: self.graph.parts].tolist() + cells.tolist())
