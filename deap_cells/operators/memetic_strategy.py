import random
from functools import partial
from deap_cells.kernels.annealing import never
from deap_cells.operators.individual import overwrite

T = dict(
    size=12,
    first=200,
    growth=1.5,
    most=1500,
    fresh=0.125,
    mut=0.25,
    h0=0.2,
    h1=0.8,
    reg=0.0,
    spacing=0.1,
    rh0=0.4,
    rh1=1.0,
    rsc=1,
    tour=2,
    half=0,
)


def _improved(improve, job):
    return improve(list(job[0]), **job[1])[0]


class MemeticStrategy:
    def __init__(self, toolbox, population, children=8):
        self.toolbox, self.population, self.children = toolbox, population, children
        self.generation = 0
        self._task = partial(_improved, toolbox.improve)

    def generate(self):
        tb, pop = self.toolbox, self.population
        sweeps = int(min(T["most"], T["first"] * T["growth"] ** min(self.generation, 50)))
        pick = lambda: tb.clone(min(random.choices(pop, k=T["tour"]), key=lambda m: m.fitness.values))
        jobs = []
        for _ in range(self.children):
            r = random.random()
            kw = dict(heat=random.uniform(T["h0"], T["h1"]), sweeps=sweeps)
            if self.generation == 0 or r < T["fresh"]:
                genes = [0] * len(pop[0])
                kw["heat"] = 1.0
            elif random.random() < T["reg"]:
                genes = pick()
                kw["regional"] = True
                kw["heat"] = random.uniform(T["rh0"], T["rh1"])
            elif random.random() < T["mut"]:
                genes = tb.mutate(pick())[0]
            else:
                genes = tb.mate(pick(), tb.clone(random.choice(pop)))[0]
            jobs.append(
                (genes, kw | dict(seed=random.getrandbits(62), should_stop=getattr(tb, "should_stop", never)))
            )
        children = []
        for genes in tb.map(self._task, jobs):
            children.append(tb.clone(pop[0]))
            overwrite(children[-1], genes)
        self.generation += 1
        return children

    def update(self, children):
        sp = T["spacing"] * (0.5 ** (self.generation / T["half"]) if T["half"] else 1)
        self.population[:] = self.toolbox.select(self.population + children, T["size"], spacing=sp)
