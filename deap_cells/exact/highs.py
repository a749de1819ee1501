"""Minimise over a programme on HiGHS, and hold its answers to the model's own arithmetic."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import highspy
import numpy as np

from deap_cells.bounds.minimums import Floats
from deap_cells.exact import cuts
from deap_cells.exact.programme import Programme
from deap_cells.exact.rows import Rows
from deap_cells.exact.worker import Link, SolverError
from deap_cells.model.design import Design, same_cost
from deap_cells.model.objectives import Objective

_Status = highspy.HighsModelStatus
# HiGHS's tolerances are absolute, so costs are scaled until a typical total lies between these.
_TOTALS = 2.0**12, 2.0**30
_LARGEST_COST = 1e15
_GRID = 2.0**-15


def loaded(cost: Floats, upper: Floats, rows: Rows) -> highspy.Highs:
    """A silent HiGHS that holds a programme in whole numbers."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("large_matrix_value", math.inf)
    status = highs.passModel(
        len(cost),
        len(rows.lower),
        len(rows.value),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        cost,
        np.zeros(len(cost)),
        upper,
        rows.lower,
        rows.upper,
        rows.start.astype(np.int32),
        rows.column.astype(np.int32),
        rows.value,
        np.full(len(cost), int(highspy.HighsVarType.kInteger), np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the programme")
    return highs


@dataclass
class Minimiser:
    """Seeks the design of least `objective`, whose coefficients are `cost`. It sends each better one.

    `floor` is a value that no design is below. `on_bound` hears of each higher one.
    """

    link: Link
    objective: Objective
    cost: Floats
    floor: float = 0.0
    best: Design | None = None
    seed: int = 0
    threads: int = 1
    on_bound: Callable[[float], None] = lambda bound: None

    def run(self, programme: Programme) -> Design | None:
        """The proved best design, or None if there is none."""
        while not self._is_proved():
            if self.link.cancelled.is_set():
                raise SolverError("cancelled")
            values = self._solve(programme)
            if values is None:
                break
            self._consider(programme, values)
            if not self._is_proved():  # HiGHS's optimum holds only within its tolerances.
                design = programme.design(values)
                missing = cuts.shortages(programme, values, design)
                programme = (
                    programme.extended(*missing) if missing else cuts.without_design(programme, design)
                )
        return self.best

    def _is_proved(self) -> bool:
        value = self.objective(self.best) if self.best else math.inf
        return value < self.floor or same_cost(value, self.floor)

    def _consider(self, programme: Programme, values: Floats) -> None:
        design = programme.design(values)
        is_better = self.best is None or self.objective(design) < self.objective(self.best)
        if is_better and design.feasible and not cuts.shortages(programme, values, design):
            self.best = design
            self.link.send("design", design.genes)

    def _raise_floor(self, bound: float) -> None:
        if self.floor < bound < math.inf:
            self.floor = bound
            self.on_bound(bound)

    def _solve(self, programme: Programme) -> Floats | None:
        """One run of HiGHS: its optimum, or None if nothing is left to find."""
        scale = _cost_scale(self.floor or self.cost[self.cost > 0].min(initial=math.inf))
        cost = np.pad((self.cost * scale).clip(max=_LARGEST_COST), (0, len(programme.cost) - len(self.cost)))
        highs = loaded(cost, programme.upper, _on_grid(programme.rows))
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "random_seed": self.seed % 2**31}
        for name, value in (options | {"threads": self.threads}).items():
            highs.setOptionValue(name, value)
        if self.best:
            known = len(self.cost)  # HiGHS works out the flags of the cuts.
            highs.setSolution(known, np.arange(known, dtype=np.int32), programme.values(self.best)[:known])
        self._run_watched(highs, programme, scale)
        status = highs.getModelStatus()
        if self._is_proved() or status == _Status.kInfeasible:
            return None
        if status != _Status.kOptimal:
            raise SolverError(f"HiGHS stopped: {highs.modelStatusToString(status).lower()}")
        self._raise_floor(highs.getObjectiveValue() / scale)
        return np.array(highs.getSolution().col_value)

    def _run_watched(self, highs: highspy.Highs, programme: Programme, scale: float) -> None:
        def on_pause(event: highspy.HighsCallbackEvent) -> None:
            self._raise_floor(event.data_out.mip_dual_bound / scale)
            if self.link.cancelled.is_set() or self._is_proved():
                event.interrupt()

        def on_solution(event: highspy.HighsCallbackEvent) -> None:
            self._consider(programme, np.array(event.data_out.mip_solution))

        highs.cbMipInterrupt.subscribe(on_pause)
        highs.cbMipImprovingSolution.subscribe(on_solution)
        try:
            highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(True)  # Ends this thread's helpers, and no other's.


def _cost_scale(typical: float) -> float:
    """A power of two, so that scaling rounds nothing."""
    if typical == math.inf:
        return 1.0
    return 2.0 ** round(math.log2(np.clip(typical, *_TOTALS) / max(typical, 1e-100)))


def _on_grid(rows: Rows) -> Rows:
    """Each row scaled by a power of two to a largest coefficient near 1, and relaxed onto a grid.

    HiGHS can prune the optimum when some solution breaks a row by about its tolerance of 1e-6. On the grid
    a whole solution obeys a row or breaks it by far more. Rows of small whole numbers keep their meaning.
    """
    row = np.repeat(np.arange(len(rows.lower)), np.diff(rows.start))
    largest = np.zeros(len(rows.lower))
    np.maximum.at(largest, row, np.abs(rows.value))
    scale = np.ldexp(2.0, -np.frexp(largest)[1].clip(min=-300))
    value, upper = (np.floor(side / _GRID) * _GRID for side in (rows.value * scale[row], rows.upper * scale))
    return rows._replace(value=value, lower=rows.lower * scale, upper=upper)
