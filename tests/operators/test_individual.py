import copy
import pickle

import pytest

from deap_cells import Individual

BOUNDS = (8, 12, 8, 4, 8)


@pytest.mark.parametrize("genes", [[9, 1, 1, 1, 1], [0, 1, 1, 1, 1], [1, 1, 1, 1], [1.5, 1, 1, 1, 1]])
def test_genes_must_fit(genes):
    with pytest.raises(ValueError, match="gene"):
        Individual(genes, BOUNDS)


@pytest.mark.parametrize(
    "change",
    [
        lambda it: it.__setitem__(3, 5),
        lambda it: it.__setitem__(-2, 5),
        lambda it: it.__setitem__(slice(2, None), [1, 5, 1]),
        lambda it: it.__setitem__(slice(2, None), [1, 1]),
        lambda it: it.__delitem__(0),
        lambda it: it.append(1),
        lambda it: it.sort(),
    ],
)
def test_a_refused_change_leaves_it_whole(change):
    individual = Individual([5, 2, 7, 1, 6], BOUNDS)
    with pytest.raises(ValueError, match="gene"):
        change(individual)
    assert individual == [5, 2, 7, 1, 6]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_copy_is_independent_and_keeps_its_bounds_and_fitness(duplicate):
    individual = Individual([5, 2, 7, 1, 6], BOUNDS, objectives=2)
    individual.fitness.values = (3.0, 4.0)
    individual.rates = [0.1]
    twin = duplicate(individual)
    assert (type(twin), twin, twin.bounds, twin.fitness.values) == (Individual, individual, BOUNDS, (3, 4))
    twin[0], twin.rates[0] = 1, 0.9
    del twin.fitness.values
    assert (individual[0], individual.fitness.values, individual.rates) == (5, (3, 4), [0.1])


@pytest.mark.parametrize("values", [(3.0,), (3.0, 4.0)])
def test_its_type_rebuilds_it_from_genes_alone(values):
    rebuilt = type(Individual([5, 2, 7, 1, 6], BOUNDS))(gene for gene in [5, 2, 7, 1, 6])
    rebuilt.fitness.values = values
    twin = pickle.loads(pickle.dumps(copy.deepcopy(rebuilt)))
    assert (twin, twin.fitness.wvalues) == ([5, 2, 7, 1, 6], tuple(-value for value in values))
