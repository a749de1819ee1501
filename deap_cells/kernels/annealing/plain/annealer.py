"""An annealer whose warm sweeps are those of a plain shop. It quenches and repairs like any other."""

import numpy as np

from deap_cells.kernels.annealing.annealer import Annealer
from deap_cells.kernels.annealing.insertion import gumbel_noise
from deap_cells.kernels.annealing.params import PLAIN, PLAIN_FORMING, portable
from deap_cells.kernels.annealing.plain.sweeps import Prices, sweep_plain
from deap_cells.kernels.annealing.plain.tables import BLOCK, ROWS, WEIGHT, PlainShop, scaled_between
from deap_cells.kernels.annealing.state import aligned_zeros
from deap_cells.kernels.numba_internals import SINGLES_WIDTH
from deap_cells.kernels.packing import Int32s, PackedShop
from deap_cells.kernels.stopping import ShouldStop, run_is_over

_NOISE = gumbel_noise(SINGLES_WIDTH).astype(np.float32)


class PlainAnnealer(Annealer):
    def __init__(
        self,
        shop: PackedShop,
        plain: PlainShop,
        genes: Int32s,
        seed: int,
        should_stop: ShouldStop = run_is_over,
    ) -> None:
        super().__init__(shop, genes, seed, should_stop, PLAIN_FORMING)
        self._plain = plain

    def _anneal(self, coldest: float, hottest: float, heat: float, sweeps: int) -> None:
        shop, plain, state, stages = self.shop, self._plain, self.state, self.schedule.stages
        done = np.arange(sweeps)
        heats = portable(heat * (1 - done / sweeps) ** scaled_between(PLAIN.lingering, plain.tightness))
        stage_start = np.ceil(done * stages // sweeps * sweeps / stages).astype(np.intp)
        sharings = self.schedule.sharing(heats[stage_start])
        temperatures, prices = portable(coldest * (hottest / coldest) ** heats), self._new_prices()
        for some in self._slices(sweeps):
            sweep_plain(
                shop,
                plain,
                prices,
                state,
                _NOISE,
                heats[some],
                sharings[some],
                temperatures[some],
                self._penalties,
            )
        learnt = prices.slots.reshape(-1, BLOCK)[:, WEIGHT:].reshape(-1, plain.row)[:, : state.row].ravel()
        np.maximum(state.overload_weight, learnt.astype(float) * prices.money, out=state.overload_weight)

    def _new_prices(self) -> Prices:
        row = self._plain.row
        (slots,) = aligned_zeros(1, len(self.shop.machines) * ROWS * row, np.float32)
        entering, staying, cell_numbers, one_hot = aligned_zeros(4, 2 * row, np.float32)
        entering[:], cell_numbers[:], one_hot[row] = np.inf, range(2 * row), 1
        return Prices(slots, entering, staying, cell_numbers, one_hot, self.scale.large)
