"""The set-partitioning form of a shop. Costs are those that a design can avoid.

Every part is in one chosen cell, and the plant has the copies that those cells hold.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.bounds.minimums import minimums
from deap_cells.exact.programme import plans_and_cells
from deap_cells.kernels.packing import Int32s, pack
from deap_cells.kernels.pricing.problem import ABSENT_PART, ALLOWANCE, Pricing
from deap_cells.model.arrays import Floats, plan_arrays
from deap_cells.model.design import Design
from deap_cells.model.genes import encode_gene
from deap_cells.model.instance import Instance

# Covers the rounding in a sum, relative to the size of its terms.
_ROUNDING = 1e-13


class Restrictions(NamedTuple):
    """Ranges for the plant's copies of each type, then for its cells in use; and the rest as in `Pricing`."""

    least: Floats
    most: Floats
    least_parts: int = 1
    rules: tuple[tuple[int, int, bool], ...] = ()

    def allow(self, cells: Int32s) -> NDArray[np.bool_]:
        """Which cells are large enough, and keep the rules."""
        has = cells != ABSENT_PART
        is_allowed = has.sum(axis=1) >= self.least_parts
        for one, other, together in self.rules:
            is_allowed &= has[:, one] == has[:, other] if together else ~(has[:, one] & has[:, other])
        return is_allowed


class Duals(NamedTuple):
    """A dual for each part, a price of 0 or more for each copy, and the value below which a cell pays."""

    parts: Floats
    prices: Floats
    threshold: float

    def towards(self, other: "Duals", share: float) -> "Duals":
        pairs: Iterator[Any] = zip(self, other, strict=True)
        return Duals._make((1 - share) * own + share * theirs for own, theirs in pairs)


class Formulation:
    """A cell is a row of each part's plan, numbered through all parts."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.shop, least = instance, pack(instance), minimums(instance)
        shop, plans = self.shop, plan_arrays(instance)
        self.price, self.owned = least.machines.price, least.machines.owned
        most_copies = np.minimum(shop.machines["per_cell"], least.machines.per_cell)
        self._pricing = Pricing(
            plans=np.flatnonzero(least.fits).astype(np.uint32),
            plan_part=plans.plan_part.astype(np.uint32),
            first_visit=shop.first_visit,
            visit_machine=shop.visit_machine,
            visit_share=shop.visit_share,
            least_parts=1,
            most_parts=min(shop.parts, instance.cell_limits[0]),
            most_copies=most_copies,
            plan_value=shop.plan_cost,
            price=self.price,
            rules=np.zeros((0, 3), np.int32),
        )
        # By plan and machine. The last row is that of an absent part.
        self._shares, self._visits = np.zeros((2, len(shop.plan_cost) + 1, len(self.price)))
        self._shares[plans.visit_plan, plans.visit_machine] = shop.visit_share
        self._visits[plans.visit_plan, plans.visit_machine] = 1
        cells = min(shop.cells, shop.parts)
        fewest = cells if shop.least_parts else math.ceil(shop.parts / self._pricing.most_parts)
        most = np.append(np.minimum(least.machines.max_total, cells * most_copies), cells)
        self.root = self.with_least_parts(Restrictions(np.append(least.copies, fewest), most))

    def with_least_parts(self, restrictions: Restrictions) -> Restrictions:
        """A cell holds at least the parts that the others have no room for."""
        left_over = self.shop.parts - (restrictions.most[-1] - 1) * self._pricing.most_parts
        return restrictions._replace(least_parts=int(max(1, self.shop.least_parts, left_over)))

    def safe_duals(self, prices: Floats) -> Floats:
        """Those of parts at which no cell can pay: each part's share of each machine's load or users."""
        shop, per_user = self.shop, 1 / self._pricing.most_parts
        goes_by_load = self._shares.sum(axis=0) > per_user * self._visits.sum(axis=0)
        charged = np.where(goes_by_load, self._shares, per_user * self._visits)[:-1] @ prices
        return np.minimum.reduceat(shop.plan_cost + charged, shop.first_plan[:-1].astype(np.intp))

    def pricing(self, duals: Duals, restrictions: Restrictions) -> Pricing:
        return self._pricing._replace(
            plan_value=self.shop.plan_cost - duals.parts[self._pricing.plan_part],
            price=duals.prices,
            least_parts=restrictions.least_parts,
            most_copies=np.minimum(self._pricing.most_copies, restrictions.most[:-1]),
            rules=np.array(restrictions.rules, np.int32).reshape(-1, 3),
        )

    def bound(self, duals: Duals, least_value: float, restrictions: Restrictions) -> float:
        """Lagrange's bound, which holds for any `duals` at which no cell is below `least_value`."""
        least, most = restrictions.least[:-1], restrictions.most[:-1]
        copies = np.array([least, self.owned.clip(least, most), most])
        plant = (self.price * (copies - self.owned).clip(min=0) - duals.prices * copies).min(axis=0)
        cells = restrictions.least[-1] if least_value > 0 else restrictions.most[-1]
        terms = [*duals.parts, *plant, cells * least_value]
        return math.fsum(terms) - _ROUNDING * (math.fsum(map(abs, terms)) + float(duals.prices @ most))

    def values(self, cells: Int32s, duals: Duals) -> Floats:
        return self.premiums(cells) + self.copies(cells) @ duals.prices - (cells != ABSENT_PART) @ duals.parts

    def even_duals(self, design: Design) -> Duals:
        """Each part's dual is an even share of its cell's cost. Good duals are not far from these."""
        cells, free = self.cells_of(design), Duals(np.zeros(self.shop.parts), self.price, 0.0)
        has = cells != ABSENT_PART
        return free._replace(parts=self.values(cells, free) / has.sum(axis=1) @ has)

    def premiums(self, cells: Int32s) -> Floats:
        return np.append(self.shop.plan_cost, 0)[cells].sum(axis=1)

    def copies(self, cells: Int32s) -> Floats:
        """By cell and machine."""
        has_plan = np.zeros((len(cells), len(self._shares)))
        np.put_along_axis(has_plan, cells, 1, axis=1)
        return np.ceil(has_plan @ self._shares - ALLOWANCE).clip(min=has_plan @ self._visits > 0)

    def cells_of(self, design: Design) -> Int32s:
        plan, cell = plans_and_cells(design)
        return np.where(np.unique(cell)[:, None] == cell, plan, ABSENT_PART).astype(np.int32)

    def design(self, cells: Int32s) -> Design:
        """Of cells that hold every part once."""
        own_plan = cells.max(axis=0) - self.shop.first_plan[:-1]
        return Design(self.instance, encode_gene(own_plan, cells.argmax(axis=0), self.shop.cells).tolist())
