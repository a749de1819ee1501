"""The temperature at which a shop's cells begin to form. Every schedule is set by it."""

import numpy as np

from deap_cells.kernels.annealing.annealer import Annealer, ShouldStop, never
from deap_cells.kernels.packing import UNPINNED, PackedShop

# Parts that change cell in a sweep, as a share of those that would by chance.
_MELTED, _BOILING = 0.62, 0.9
_LOWEST = 0.12


def melting_temperature(shop: PackedShop, should_stop: ShouldStop = never) -> float:
    """Cool in steps until the parts begin to stay where they are."""
    annealer = Annealer(shop, np.zeros(shop.parts, np.int32), 0, should_stop)
    annealer.soften(annealer.schedule.hot_softness)
    by_chance = np.count_nonzero(shop.pin == UNPINNED) * (1 - 1 / shop.cells)
    sweeps = min(30, 2 + 2000 // shop.parts)
    # A move that touches many machines has more at stake.
    temperature = annealer.stakes.large * max(1.0, len(shop.visit_machine) / len(shop.plan_cost) / 8)
    if not by_chance:
        return 0.3 * temperature
    while temperature > _LOWEST * annealer.stakes.small and not should_stop():
        annealer.hold(np.full(sweeps, temperature))
        churn = sum(_parts_moved(annealer, temperature) for _ in range(sweeps)) / (sweeps * by_chance)
        if churn < _MELTED:
            break
        temperature /= 1.4 if churn > _BOILING else 1.12
    return temperature


def _parts_moved(annealer: Annealer, temperature: float) -> int:
    before = annealer.state.cell.copy()
    annealer.hold(np.array([temperature]))
    return int(np.count_nonzero(before != annealer.state.cell))
