"""The paper's string (section 4.1) as a DEAP individual."""

import copy
import operator
import sys
from collections.abc import Iterable, MutableSequence, Sequence
from typing import Any, NoReturn, SupportsIndex, TypeVar

from deap import base

from deap_cells.model.genes import whole_genes

Genes = TypeVar("Genes", bound=MutableSequence[int])


class Fitness(base.Fitness):
    """Minimises each of its objectives. An ordinary class, so it pickles without `creator`."""

    weights: tuple[float, ...] = (-1.0,)

    def __init__(self, values: Sequence[float] = (), objectives: int = 1) -> None:
        if objectives != 1:
            self.weights = (-1.0,) * objectives
        super().__init__(values)

    def __deepcopy__(self, memo: object) -> "Fitness":
        twin = object.__new__(type(self))
        twin.__dict__ = self.__dict__.copy()
        return twin


class _OpenFitness(Fitness):
    """Takes as many objectives as it is given values."""

    def _set_values(self, values: Sequence[float]) -> None:
        self.weights = (-1.0,) * len(values)
        self.setValues(values)

    values = property(Fitness.getValues, _set_values, Fitness.delValues)


class Individual(list[int]):
    """A list of `genes`, one per part, with a fitness that minimises that many `objectives`.

    A gene runs from 1 to its entry in `bounds`. Any other gene, or a change of length, is a ValueError.
    Without `bounds`, as in `type(individual)(genes)`, genes have no upper bound and objectives no count.
    """

    def __init__(
        self, genes: Iterable[int], bounds: Sequence[int] | None = None, objectives: int = 1
    ) -> None:
        genes = list(genes)
        self.bounds = (sys.maxsize,) * len(genes) if bounds is None else tuple(bounds)
        self.fitness = (_OpenFitness if bounds is None else Fitness)(objectives=objectives)
        super().__init__(_checked(genes, self.bounds))

    def __setitem__(self, position: Any, value: Any) -> None:
        if isinstance(position, slice):
            value = _checked(value, self.bounds[position])
        else:
            value = _checked((value,), (self.bounds[position],))[0]
        super().__setitem__(position, value)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Individual":
        twin = list.__new__(type(self))
        list.extend(twin, self)
        twin.bounds, twin.fitness = self.bounds, self.fitness.__deepcopy__(memo)
        if len(self.__dict__) > 2:  # A user's own attributes, such as an evolution strategy's.
            for name in self.__dict__.keys() - {"bounds", "fitness"}:
                setattr(twin, name, copy.deepcopy(getattr(self, name), memo))
        return twin

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return _assemble, (type(self), list(self), self.__dict__)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise ValueError("an individual keeps one gene per part, in order; assign to its positions instead")

    append = extend = insert = pop = remove = clear = sort = reverse = _refuse
    __delitem__ = __iadd__ = __imul__ = _refuse


def clone(individual: Any) -> Any:
    """`copy.deepcopy`, at half the cost for an Individual."""
    return individual.__deepcopy__({}) if type(individual) is Individual else copy.deepcopy(individual)


def overwrite(individual: MutableSequence[int], genes: Sequence[int]) -> None:
    """Give any list-like individual genes that are known to fit, and drop its fitness."""
    if isinstance(individual, list):
        list.__setitem__(individual, slice(None), genes)
    else:
        for position, gene in enumerate(genes):
            individual[position] = gene
    if hasattr(individual, "fitness"):
        del individual.fitness.values


def _assemble(kind: type[Individual], genes: list[int], attributes: dict[str, Any]) -> Individual:
    individual = list.__new__(kind)
    list.extend(individual, genes)
    individual.__dict__ = attributes.copy()
    return individual


def _checked(values: Iterable[int], bounds: Sequence[int]) -> list[int]:
    try:
        genes = list(whole_genes(values))
    except TypeError as error:
        raise ValueError(f"genes are whole numbers: {error}") from None
    if len(genes) != len(bounds):
        raise ValueError(f"{len(genes)} genes for {len(bounds)} positions")
    if genes and (min(genes) < 1 or any(map(operator.gt, genes, bounds))):
        gene, bound = next(pair for pair in zip(genes, bounds, strict=True) if not 1 <= pair[0] <= pair[1])
        raise ValueError(f"gene {gene} is outside 1..{bound}")
    return genes
