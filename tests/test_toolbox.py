"""Unmodified DEAP algorithms on our toolbox."""

import pickle
import random

import numpy as np
import pytest
from deap import algorithms, base, tools

import deap_cells


@pytest.fixture(autouse=True)
def seeded():
    random.seed(1)
    np.random.seed(1)


def simple(toolbox, population, **reporting):
    toolbox.register("select", tools.selTournament, tournsize=3)
    return algorithms.eaSimple(population, toolbox, 0.6, 0.2, 30, **reporting)


def plus(toolbox, population, **reporting):
    return algorithms.eaMuPlusLambda(population, toolbox, 40, 40, 0.6, 0.2, 30, **reporting)


def comma(toolbox, population, **reporting):
    return algorithms.eaMuCommaLambda(population, toolbox, 40, 80, 0.6, 0.2, 30, **reporting)


def generate_update(toolbox, population, **reporting):
    kind = deap_cells.MemeticStrategy if hasattr(toolbox, "improve") else deap_cells.PaperStrategy
    strategy = kind(toolbox, population)
    toolbox.register("generate", strategy.generate)
    toolbox.register("update", strategy.update)
    return algorithms.eaGenerateUpdate(toolbox, 3 if hasattr(toolbox, "improve") else 30, **reporting)


@pytest.mark.parametrize("operators", ["paper", "memetic"])
@pytest.mark.parametrize("algorithm", [simple, plus, comma, generate_update])
def test_stock_algorithms_improve_on_the_first_population(algorithm, operators):
    instance = deap_cells.read("moon-yi-15" if operators == "paper" else "mixed-60")
    toolbox = deap_cells.make_toolbox(instance, operators=operators)
    if operators == "memetic" and algorithm is not generate_update:
        toolbox.decorate("mutate", toolbox.local_search)
    population, best = toolbox.population(n=40), tools.HallOfFame(1)
    first = np.mean([toolbox.evaluate(member) for member in population])
    statistics = tools.Statistics(lambda member: member.fitness.values[0])
    statistics.register("min", min)
    _, logbook = algorithm(toolbox, population, stats=statistics, halloffame=best, verbose=False)
    design = toolbox.decode(best[0])
    assert design.feasible
    assert design.total_cost == min(logbook.select("min"))
    assert np.median([member.fitness.values for member in population]) < 0.95 * first


@pytest.mark.parametrize("operators", ["paper", "memetic"])
def test_every_entry_pickles(operators):
    toolbox = deap_cells.make_toolbox(deap_cells.read("moon-yi-10"), operators=operators)
    first, second = toolbox.population(n=2)
    twin = pickle.loads(pickle.dumps(toolbox))
    assert twin.evaluate(first) == toolbox.evaluate(first) == (twin.decode(first).total_cost,)
    assert len(twin.mate(twin.clone(first), twin.individual())) == 2
    assert len(twin.mutate(second)[0]) == 10


def test_two_instances_in_one_process_and_a_toolbox_of_ones_own():
    own = base.Toolbox()
    own.register("map", print)
    small = deap_cells.register(own, deap_cells.read("moon-yi-7"))
    large = deap_cells.make_toolbox(deap_cells.read("moon-yi-15"), ("processing_cost", "machine_cost"))
    assert small is own
    assert own.map.func is print
    assert (len(small.individual()), len(small.individual().fitness.weights)) == (7, 1)
    assert (len(large.individual()), len(large.individual().fitness.weights)) == (15, 2)


@pytest.mark.parametrize("selection", ["nsga2", "nsga3", "spea2"])
def test_stock_selections_for_several_objectives(selection):
    toolbox = deap_cells.make_toolbox(deap_cells.read("family-30"), ("processing_cost", "machine_cost"))
    if selection == "nsga3":
        toolbox.register("select", tools.selNSGA3, ref_points=tools.uniform_reference_points(2, 12))
    elif selection == "spea2":
        toolbox.register("select", tools.selSPEA2)
    population = toolbox.population(n=16)
    first = np.array([toolbox.evaluate(member) for member in population])
    algorithms.eaMuPlusLambda(population, toolbox, 16, 16, 0.6, 0.2, 15, verbose=False)
    designs = [toolbox.decode(member) for member in population]
    last = np.array([member.fitness.values for member in population])
    assert all(design.feasible for design in designs)
    assert last.tolist() == [[design.processing_cost, design.machine_cost] for design in designs]
    assert last.sum(axis=1).mean() < first.sum(axis=1).mean()


def test_an_unknown_objective_lists_the_valid_ones():
    with pytest.raises(deap_cells.InputError, match=r"unknown objective 'machine_cots'.*largest_cell"):
        deap_cells.make_toolbox(deap_cells.read("moon-yi-7"), ("total_cost", "machine_cots"))


def outcome(toolbox, algorithm, seed):
    random.seed(seed)
    population = [toolbox.individual() for _ in range(40)]
    algorithm(toolbox, population, verbose=False)
    return population


@pytest.mark.parametrize("operators", ["paper", "memetic"])
@pytest.mark.parametrize("algorithm", [simple, plus, comma, generate_update])
def test_a_used_toolbox_gives_what_a_new_one_gives(algorithm, operators):
    instance = deap_cells.read("moon-yi-15")
    used = deap_cells.make_toolbox(instance, operators=operators)
    used.population(n=5)
    for seed in random.Random(operators).sample(range(1000), 3):
        new = deap_cells.make_toolbox(instance, operators=operators)
        assert outcome(used, algorithm, seed) == outcome(new, algorithm, seed)


@pytest.mark.parametrize("operators", ["paper", "memetic"])
def test_a_pickled_population_and_random_state_go_on_alike(operators):
    instance = deap_cells.read("moon-yi-15")
    toolbox = deap_cells.make_toolbox(instance, operators=operators)
    population = outcome(toolbox, plus, 1)
    twins, state = pickle.loads(pickle.dumps((population, random.getstate())))
    plus(toolbox, population, verbose=False)
    random.setstate(state)
    plus(deap_cells.make_toolbox(instance, operators=operators), twins, verbose=False)
    assert twins == population


def test_ea_simple_improves_on_its_first_population():
    toolbox, improved = deap_cells.make_toolbox(deap_cells.read("moon-yi-15")), 0
    for _ in range(10):
        population, best = toolbox.population(n=40), tools.HallOfFame(1)
        first = min(map(toolbox.evaluate, population))
        simple(toolbox, population, halloffame=best, verbose=False)
        improved += best[0].fitness.values < first
    assert improved >= 9


class NumpyGenes(np.ndarray):
    def __deepcopy__(self, memo):
        return numpy_individual(self, self.fitness.wvalues)


def numpy_individual(genes, weighted=()):
    individual = np.array(list(genes)).view(NumpyGenes)
    individual.fitness = deap_cells.Individual([1]).fitness
    individual.fitness.wvalues = weighted
    return individual


@pytest.mark.parametrize("operators", ["paper", "memetic"])
@pytest.mark.parametrize("algorithm", [simple, plus, generate_update])
def test_numpy_individuals_evolve_as_lists_do(algorithm, operators):
    toolbox = deap_cells.make_toolbox(deap_cells.read("moon-yi-15"), operators=operators)
    lists, make = outcome(toolbox, algorithm, 1), toolbox.individual
    random.seed(1)
    arrays = [numpy_individual(make()) for _ in range(40)]
    algorithm(toolbox, arrays, verbose=False)
    assert [member.tolist() for member in arrays] == lists
