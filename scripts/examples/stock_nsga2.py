"""NSGA-II on the paper's operators."""

from deap import algorithms, tools

import deap_cells

instance = deap_cells.read("family-12")
toolbox = deap_cells.make_toolbox(instance, objectives=("processing_cost", "machine_cost"))
toolbox.register("select", tools.selNSGA2, nd="log")
population = toolbox.population(n=100)
algorithms.eaMuPlusLambda(population, toolbox, 100, 100, cxpb=0.6, mutpb=0.2, ngen=100, verbose=False)
front = tools.sortNondominated(population, len(population), first_front_only=True)[0]
print(sorted({member.fitness.values for member in front}))
