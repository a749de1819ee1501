"""The memetic search, put together from its components, on threads."""

from concurrent.futures import ThreadPoolExecutor

from deap import algorithms, base, tools

import deap_cells

instance = deap_cells.read("family-60")
toolbox = base.Toolbox()
toolbox.register("evaluate", deap_cells.Evaluator(instance))
toolbox.register("mate", deap_cells.cx_cells, instance=instance)
toolbox.register("mutate", deap_cells.mut_ruin_recreate, instance=instance)
toolbox.register("improve", deap_cells.LocalSearch(instance))
toolbox.register("select", deap_cells.sel_diverse, instance=instance)

strategy = deap_cells.MemeticStrategy(toolbox, [deap_cells.init_constructed(instance)])
toolbox.register("generate", strategy.generate)
toolbox.register("update", strategy.update)

best = tools.HallOfFame(1)
with ThreadPoolExecutor() as threads:
    toolbox.register("map", threads.map)
    algorithms.eaGenerateUpdate(toolbox, ngen=10, halloffame=best, verbose=False)
design = deap_cells.decode(best[0], instance)
print(design)
