import random
import numpy as np
from deap_cells.kernels.annealing import Annealer, never, scale_of
from deap_cells.kernels.regions import cut_region
from deap_cells.kernels.shop import pack
from deap_cells.operators.evaluation import as_genes
from deap_cells.operators.individual import overwrite

T = dict(region=8, rsweeps=0.25)


class LocalSearch:
    def __init__(self, instance):
        self.shop = pack(instance)
        self.scale = scale_of(self.shop)

    def __call__(self, individual, *, seed=None, heat=0.3, sweeps=200, regional=False, should_stop=never):
        shop = self.shop
        genes = as_genes(individual, shop, 0)
        if regional:
            rng = np.random.default_rng(seed)
            each = max(1, int(sweeps * T["rsweeps"]))
            work = sweeps * shop.parts * (4 + -(-shop.cells // 8)) / 5
            while work > 0 and not should_stop():
                region = cut_region(shop, genes, T["region"], rng)
                a = Annealer(region.shop, region.genes, int(rng.integers(2**62)), should_stop, self.scale)
                a.cool(heat, each)
                a.quench()
                if a.best_cost < np.inf:
                    region.put_back(a.best_genes, genes, shop.cells)
                work -= (each + 20) * region.shop.parts
        else:
            a = Annealer(shop, genes, seed, should_stop, self.scale)
            a.fill()
            a.cool(heat, sweeps)
            a.quench()
            genes = a.best_genes
        overwrite(individual, genes.tolist())
        return (individual,)
