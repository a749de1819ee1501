"""A set of designs of which none is better than another in every objective."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.result import Result
from deap_cells.model.shown import Shown
from deap_cells.model.wording import counted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, repr=False)
class Front(Shown):
    """One ordinary result for each of `points`, in the order of the first objective.

    `complete` means that these are proved to be the whole front. `causes` say why it is empty.
    """

    instance: Instance
    objectives: tuple[str, ...]
    points: tuple[tuple[float, ...], ...]
    results: tuple[Result, ...]
    complete: bool
    stop_reason: str
    causes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        points = counted(len(self), "point")
        return f"<Front of {self.instance.name!r}: {points} in {', '.join(self.objectives)}>"

    @property
    def reference_point(self) -> tuple[float, ...]:
        """The worst value of each objective plus a tenth of its range, or plus 1 if it has no range."""
        if not self.points:
            return ()
        spread = np.ptp(self.points, axis=0)
        return tuple((np.max(self.points, axis=0) + np.where(spread > 0, spread / 10, 1.0)).tolist())

    def hypervolume(self, reference: Sequence[float] | None = None) -> float:
        """The volume that the points dominate. Fronts compare only at one `reference`."""
        import moocore

        if reference is not None and np.shape(reference) != (len(self.objectives),):
            raise InputError(f"the reference point needs {len(self.objectives)} values, one per objective")
        if not self.points:
            return 0.0
        return float(
            moocore.hypervolume(self.points, ref=self.reference_point if reference is None else reference)
        )

    @property
    def knee(self) -> int | None:
        """The index of the point with the least sum of objectives, each scaled to run from 0 to 1."""
        if not self.points:
            return None
        spread = np.ptp(self.points, axis=0)
        return int(np.argmin((np.array(self.points) / np.where(spread > 0, spread, np.inf)).sum(axis=1)))

    def to_frame(self) -> "pd.DataFrame":
        """One row per point, and one column per objective."""
        import pandas as pd

        return pd.DataFrame(list(self.points), columns=list(self.objectives))
