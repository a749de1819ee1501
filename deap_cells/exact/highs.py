"""Hand a programme to HiGHS, well away from its tolerances."""

import math

import highspy
import numpy as np

from deap_cells.exact.rows import Rows
from deap_cells.exact.worker import SolverError
from deap_cells.model.arrays import Floats

# HiGHS's tolerances are absolute, so costs are scaled until a typical total lies between these.
_TOTALS = 2.0**12, 2.0**30
# And so that the smallest price or premium is at least this, as far as the largest cost allows.
_LEAST_STEP = 2.0**-8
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


def stopped(highs: highspy.Highs) -> SolverError:
    return SolverError(f"HiGHS stopped: {highs.modelStatusToString(highs.getModelStatus()).lower()}")


def scaled(cost: Floats, typical: float, step: float) -> tuple[Floats, float]:
    """The costs for HiGHS, and their scale: a power of two, so that it rounds nothing."""
    if typical == math.inf:
        return cost, 1.0
    typical = max(typical, 1e-100)
    scale = max(np.clip(typical, *_TOTALS) / typical, min(_LEAST_STEP / step, _LARGEST_COST / typical))
    scale = 2.0 ** round(math.log2(scale))
    return (cost * scale).clip(max=_LARGEST_COST), scale


def on_grid(rows: Rows) -> Rows:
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
