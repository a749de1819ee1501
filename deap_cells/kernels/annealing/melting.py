"""The temperature at which a shop's cells begin to form. Every schedule is set by it."""

import numpy as np

from deap_cells.kernels.annealing.annealer import Annealer
from deap_cells.kernels.annealing.params import MELTING
from deap_cells.kernels.packing import PackedShop, unplaced_genes
from deap_cells.kernels.stopping import ShouldStop, run_is_over
from deap_cells.model.arrays import UNPINNED


def melting_temperature(shop: PackedShop, should_stop: ShouldStop = run_is_over) -> float:
    """Cool in steps until the parts begin to stay where they are."""
    annealer = Annealer(shop, unplaced_genes(shop), 0, should_stop)
    annealer.share_prices(annealer.schedule.hot_sharing)
    at_random = np.count_nonzero(shop.pin == UNPINNED) * (1 - 1 / shop.cells)
    sweeps = min(30, 2 + 2000 // shop.parts)
    # A move that touches many machines has a larger cost.
    temperature = annealer.scale.large * max(1.0, len(shop.visit_machine) / len(shop.plan_cost) / 8)
    if not at_random:
        return 0.3 * temperature
    while temperature > MELTING.lowest * annealer.scale.small and not should_stop():
        annealer.hold(np.full(sweeps, temperature))
        churn = sum(_parts_moved(annealer, temperature) for _ in range(sweeps)) / (sweeps * at_random)
        if churn < MELTING.melted_churn:
            break
        temperature /= MELTING.coarse_step if churn > MELTING.boiling_churn else MELTING.fine_step
    return temperature


def _parts_moved(annealer: Annealer, temperature: float) -> int:
    before = annealer.state.cell.copy()
    annealer.hold(np.array([temperature]))
    return int(np.count_nonzero(before != annealer.state.cell))
