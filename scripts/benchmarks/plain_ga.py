"""The paper's model and GA in plain Python on DEAP: the yardstick for speed.py."""

import random

from deap import algorithms, base, creator, tools

creator.create("PlainFitness", base.Fitness, weights=(-1.0,))
creator.create("PlainIndividual", list, fitness=creator.PlainFitness)


class PlainShop:
    """Plans are priced once, as any careful Python version would do."""

    def __init__(self, instance):
        self.cells, self.most_parts, self.bounds = (
            instance.cells,
            instance.cell_limits[0],
            instance.gene_bounds,
        )
        self.machines = {machine.id: (machine.cost, machine.capacity) for machine in instance.machines}
        needs = ([instance.needs(part, plan) for plan in part.plans] for part in instance.parts)
        self.plans = [[(need.cost, list(need.loads.items())) for need in part] for part in needs]

    def cost(self, genes):
        """None if infeasible."""
        total, sizes, loads = 0.0, [0] * self.cells, {}
        for plans, gene in zip(self.plans, genes, strict=True):
            plan, cell = divmod(gene - 1, self.cells)
            cost, visits = plans[plan]
            total += cost
            sizes[cell] += 1
            for machine, load in visits:
                loads[machine, cell] = loads.get((machine, cell), 0.0) + load
        for (machine, _), load in loads.items():
            price, capacity = self.machines[machine]
            if load > capacity:
                return None
            total += price
        return total if max(sizes) <= self.most_parts else None


def plain_ga(shop, generations=200, size=100, cxpb=0.6, mutpb=0.2, p_reg=0.5):
    population, toolbox = [], base.Toolbox()

    def random_string():
        return creator.PlainIndividual(random.randint(1, bound) for bound in shop.bounds)

    def regenerated(child):
        while shop.cost(child) is None:
            fresh = len(population) < size or random.random() < p_reg
            child = random_string() if fresh else toolbox.clone(random.choice(population))
        return child

    def exchange(first, second):
        index = random.randrange(len(first))
        first[index], second[index] = second[index], first[index]
        return first, second

    def paired(operator, rate):
        parents = [toolbox.clone(member) for member in population if random.random() < rate]
        random.shuffle(parents)
        return [child for pair in zip(parents[::2], parents[1::2], strict=False) for child in operator(*pair)]

    def generate():
        if not population:
            return [regenerated(random_string()) for _ in range(size)]
        return [regenerated(child) for child in paired(tools.cxOnePoint, cxpb) + paired(exchange, mutpb)]

    def update(children):
        population[:] = tools.selBest(population + children, size)

    toolbox.register("generate", generate)
    toolbox.register("update", update)
    toolbox.register("evaluate", lambda genes: (shop.cost(genes),))
    algorithms.eaGenerateUpdate(toolbox, generations + 1, verbose=False)
    return population[0].fitness.values[0]
