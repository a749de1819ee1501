import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

from deap_cells import SendOnce, read, read_result, solve
from deap_cells.search import maps
from tests.scoop_on_loopback import SCOOP_RUN, run_scoop


def test_memetic_gives_one_design_on_every_map(tmp_path):
    shop, budget = read("mixed-250"), {"generations": 4, "seed": 3}
    serial = solve(shop, workers=1, **budget)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        pooled = solve(shop, map=pool.map, **budget)
    arguments = ["solve", "mixed-250", "--generations", 4, "--seed", 3, "--output", "result.json"]
    printed = run_scoop(tmp_path, SCOOP_RUN, *arguments)
    assert (tmp_path / "result.json").exists(), printed
    scooped = read_result(tmp_path / "result.json")
    for other in (solve(shop, workers=3, **budget), pooled, scooped):
        assert other.design.genes == serial.design.genes
        assert [step.cost for step in other.history] == [step.cost for step in serial.history]
    assert scooped.counters["processes"] == 2


def test_paper_evaluates_in_two_scoop_processes(tmp_path):
    arguments = ["solve", "mixed-250", "--algorithm", "paper", "--generations", 100, "--seed", 1]
    printed = run_scoop(tmp_path, SCOOP_RUN, *arguments, "--output", "result.json")
    assert (tmp_path / "result.json").exists(), printed
    result = read_result(tmp_path / "result.json")
    assert result.counters["processes"] == 2
    assert result.design.genes == solve(read("mixed-250"), "paper", generations=100, seed=1).design.genes


STOCK_RUN = """
import json, os, random, time
from functools import partial
from deap import algorithms
import deap_cells

def slowly(evaluate, individual):
    time.sleep(0.01)  # SCOOP keeps cheap tasks to itself.
    open(f"evaluated-{os.getpid()}", "a").close()
    return evaluate(individual)

def run(map=None):
    random.seed(1)
    toolbox = deap_cells.make_toolbox(deap_cells.read("moon-yi-15"))
    if map:
        toolbox.register("evaluate", partial(slowly, toolbox.evaluate))
        toolbox.register("map", map)
    population = toolbox.population(n=30)
    return algorithms.eaMuPlusLambda(population, toolbox, 30, 30, 0.6, 0.2, 8, verbose=False)[0]

if __name__ == "__main__":
    from scoop import futures
    with open("populations.json", "w") as file:
        json.dump([run(futures.map), run()], file)
"""


def test_scoops_own_map_drives_a_stock_algorithm(tmp_path):
    (tmp_path / "stock.py").write_text(STOCK_RUN)
    printed = run_scoop(tmp_path, tmp_path / "stock.py")
    assert len(list(tmp_path.glob("evaluated-*"))) == 2, printed
    scooped, serial = json.loads((tmp_path / "populations.json").read_text())
    assert scooped == serial


def test_the_instance_travels_only_once():
    sizes = []

    def measuring(function, tasks):
        sizes.append(max(len(pickle.dumps((function, task))) for task in tasks))
        return map(function, tasks)

    solve(read("mixed-250"), generations=3, seed=1, map=measuring)
    assert sizes[0] > 20 * max(sizes[1:])


@pytest.mark.parametrize("batch", [1, 2])
def test_a_worker_that_lacks_the_function_is_sent_it(batch):
    send = SendOnce(map, batch)
    assert send(abs, [-1, -2, -3]) == [1, 2, 3]
    maps._received.clear()
    assert send(abs, [-4, -5, -6]) == [4, 5, 6]
