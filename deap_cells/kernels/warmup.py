"""Load or compile every kernel up front, so that no search is charged for it."""

import logging
from functools import cache

import numpy as np

from deap_cells.kernels.annealing.annealer import Annealer, construct
from deap_cells.kernels.annealing.coarsening import coarsen
from deap_cells.kernels.compiling import cache_folder
from deap_cells.kernels.distance import distance
from deap_cells.kernels.evaluation import draw_strings, measure, new_workspace
from deap_cells.kernels.packing import pack
from deap_cells.kernels.rng import stream
from deap_cells.model.instance import Instance, Machine, Operation, Part, Plan


@cache
def warm_up() -> None:
    folder = cache_folder()
    if folder is None or not (folder / "compiled").exists():
        once = "This happens once." if folder else "No cache folder is writable: set NUMBA_CACHE_DIR."
        logging.getLogger("deap_cells").warning("Compiling the search, which takes some seconds. %s", once)
    parts = [Part(name, 1, (Plan("1", (Operation("M", 1),)),)) for name in "AB"]
    shop = pack(Instance(cells=2, machines=(Machine("M", 1),), parts=tuple(parts)))
    workspace = new_workspace(shop)
    draw_strings(shop, workspace, stream(0), 1)
    measure(shop, workspace, 0.0)
    genes = construct(shop, 0)
    Annealer(shop, genes, 0).cool(1.0, 1.0, 1)
    coarsen(shop, genes, 2, False, np.random.default_rng(0))
    distance(genes, genes, shop.cells)
    if folder:
        (folder / "compiled").touch()
