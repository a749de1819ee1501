"""The linear programme over the cells found so far, on HiGHS. It gives duals, and no proof rests on it."""

from typing import NamedTuple

import highspy
import numpy as np

from deap_cells.exact.highs import stopped
from deap_cells.exact.partition.cells import Cells
from deap_cells.exact.partition.formulation import Duals, Formulation
from deap_cells.exact.partition.restrictions import Restrictions
from deap_cells.kernels.packing import Int32s
from deap_cells.model.arrays import Floats

# A design's cost, in the units that HiGHS sees.
_SCALED_TOTAL = 2.0**20
# What it costs to break a row by 1, in designs.
_PENALTY = 10.0
# Beyond this many columns for each row, and this many in all, the dearer half go.
_MOST_PER_ROW, _FEW_COLUMNS = 5, 400
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
_LEAST_WEIGHT = 1e-7


class Solution(NamedTuple):
    """The `cells` in use with their `weights`, and the `counts` that `Restrictions` limit."""

    cost: float
    duals: Duals
    cells: Int32s
    weights: Floats
    counts: Floats


class Master:
    """Its rows are the parts, the copies that cells hold, the loads, the cells, and the copies to pay for.

    Its first columns are the counts, the purchases, and one that breaks each row. The cells follow.
    """

    def __init__(self, form: Formulation, typical_cost: float) -> None:
        self._form, self._scale = form, _SCALED_TOTAL / typical_cost
        self._parts, self._types = parts, types = form.parts, form.types
        self._cells, self._keys = np.zeros((0, parts + types), np.int32), set[bytes]()
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("threads", 1)
        lower = np.r_[np.ones(parts), np.full(2 * types, -np.inf), 0, np.full(types, -np.inf)]
        highs.addRows(
            len(lower), lower, np.r_[np.ones(parts), np.zeros(2 * types + 1), form.owned], 0, [], [], []
        )
        own_part, held, loads, cells, paid = np.split(np.eye(len(lower)), np.cumsum([parts, types, types, 1]))
        self._append(
            np.r_[np.zeros(types), form.buying_cost, 0], np.vstack([paid - held - loads, own_part, -cells])
        )
        self._append(form.price, -paid)
        breaking = np.vstack([own_part, cells, -cells, -held, -loads])
        self._append(np.full(len(breaking), _PENALTY * typical_cost), breaking)
        self._fixed, self.added = highs.getNumCol(), 0

    @property
    def cells(self) -> Int32s:
        return self._cells

    def add(self, cells: Int32s) -> bool:
        """Returns whether any was new."""
        new = {key: cell for cell in cells if (key := cell.tobytes()) not in self._keys}
        if new:
            cells, form = np.array(list(new.values())), self._form
            self._keys |= new.keys()
            self._cells = np.vstack([self._cells, cells])
            costs, loads = form.costs_and_loads(cells)
            self._append(
                costs,
                np.hstack([form.cells.has(cells), form.cells.copies(cells), loads, np.ones((len(cells), 1))]),
            )
            self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self.added += len(new)
        return bool(new)

    def restrict(self, restrictions: Restrictions, allowed: Cells) -> None:
        counts, is_allowed = np.arange(len(restrictions.least)), allowed.allows(self._cells)
        self._highs.changeColsBounds(len(counts), counts, restrictions.least, restrictions.most)
        columns, upper = self._fixed + np.arange(len(is_allowed)), np.where(is_allowed, np.inf, 0.0)
        self._highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), upper)
        self._highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)

    def solve(self) -> Solution:
        highs, parts, types = self._highs, self._parts, self._types
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise stopped(highs)
        solution = highs.getSolution()
        values, rows = np.array(solution.col_value), np.array(solution.row_dual) / self._scale
        prices, rents = (-rows[parts : parts + 2 * types]).clip(min=0).reshape(2, types)
        duals = Duals(rows[:parts], prices, rents, float(rows[parts + 2 * types]))
        is_used = values[self._fixed :] > _LEAST_WEIGHT
        cost, weights = highs.getObjectiveValue() / self._scale, values[self._fixed :][is_used]
        used = self._cells[is_used]
        self._thin_out()
        return Solution(cost, duals, used, weights, values[: types + parts + 1])

    def _thin_out(self) -> None:
        most = max(_FEW_COLUMNS, _MOST_PER_ROW * (self._parts + self._types))
        if len(self._cells) > most:
            reduced_costs = np.array(self._highs.getSolution().col_dual)[self._fixed :]
            is_kept = np.abs(reduced_costs) <= np.sort(np.abs(reduced_costs))[most // 2]
            dropped = self._fixed + np.flatnonzero(~is_kept)
            self._highs.deleteCols(len(dropped), dropped)
            self._cells = self._cells[is_kept]
            self._keys = {cell.tobytes() for cell in self._cells}

    def _append(self, costs: Floats, entries: Floats) -> None:
        """`entries` has a row for each new column."""
        column, row = np.nonzero(entries)
        count, starts = len(costs), np.searchsorted(column, np.arange(len(costs)))
        bounds = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, costs * self._scale, *bounds, len(row), starts, row, entries[column, row])
