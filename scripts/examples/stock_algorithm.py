"""The paper's operators under an unmodified DEAP algorithm, and the one-call way."""

from deap import algorithms, tools

import deap_cells

instance = deap_cells.read("moon-yi-15")
toolbox = deap_cells.make_toolbox(instance)  # or deap_cells.register(my_toolbox, instance)
population = toolbox.population(n=100)
best = tools.HallOfFame(1)
algorithms.eaMuPlusLambda(
    population, toolbox, mu=100, lambda_=100, cxpb=0.6, mutpb=0.2, ngen=200, halloffame=best, verbose=False
)
design = toolbox.decode(best[0])
print(design)

result = deap_cells.solve(instance, time_limit=5, seed=1)
print(result)
