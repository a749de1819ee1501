"""The set-partitioning form of a shop. Costs are those that a design can avoid.

Every part is in one chosen cell, or is bought. The plant has the copies that those cells hold, and enough for
the whole load on each type.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from deap_cells.bounds.minimums import minimums
from deap_cells.exact.partition.cells import Cells, plan_of_visits
from deap_cells.exact.partition.restrictions import Restrictions, own_rules
from deap_cells.exact.programme import copies_in_cells, plans_and_cells
from deap_cells.kernels.packing import Int32s, most_copies, offsets, pack
from deap_cells.kernels.pricing.problem import ABSENT_PART, ALLOWANCE, Pricing
from deap_cells.model.arrays import Floats, machine_field, move_arrays, pinned_cells, plan_arrays, rival_pairs
from deap_cells.model.design import Design
from deap_cells.model.genes import KEPT, SENT_OUT, encode_gene
from deap_cells.model.instance import Instance

# Covers the rounding in a sum, relative to the size of its terms.
_ROUNDING = 1e-13


class Duals(NamedTuple):
    """A dual for each part, and the value below which a cell pays.

    Each type has a price for a copy in a cell, and a rent for a copy's load anywhere. Neither is below 0.
    """

    parts: Floats
    prices: Floats
    rents: Floats
    threshold: float

    def towards(self, other: "Duals", share: float) -> "Duals":
        pairs: Iterator[Any] = zip(self, other, strict=True)
        return Duals._make((1 - share) * own + share * theirs for own, theirs in pairs)


class Formulation:
    """The last type is not the shop's. A cell has a free copy of it, whose capacity is the limit on work."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.shop, least = instance, pack(instance), minimums(instance)
        shop, is_bought = self.shop, move_arrays(instance).bought
        self.parts, self.types, cells = shop.parts, len(shop.machines) + 1, min(shop.cells, shop.parts)
        self.price, self.owned = np.append(least.machines.price, 0), np.append(least.machines.owned, cells)
        per_cell = np.minimum(shop.machines["per_cell"], least.machines.per_cell) * (
            machine_field(instance, "shared") == 0
        )
        self._pricing = Pricing(
            plans=np.flatnonzero(least.fits & ~is_bought).astype(np.uint32),
            plan_part=plan_arrays(instance).plan_part.astype(np.uint32),
            **self._visits(),
            least_parts=1,
            most_parts=min(shop.parts, instance.cell_limits[0]),
            most_copies=np.append(per_cell, 1),
            most_in_all=shop.most_copies + bool(instance.max_work_per_cell),
            rivals=rival_pairs(instance).astype(np.int32),
            plan_value=shop.plan_cost,
            price=self.price,
            rules=np.zeros((0, 3), np.int32),
        )
        self.cells = Cells(self._pricing)
        # By part: its cheapest supplier, if it has any.
        self._supplier = np.lexsort((shop.plan_cost, ~is_bought, self._pricing.plan_part))[
            shop.first_plan[:-1]
        ]
        may_buy = is_bought[self._supplier]
        self.buying_cost = shop.plan_cost[self._supplier] * may_buy
        fewest = cells if shop.least_parts else math.ceil((~may_buy).sum() / self._pricing.most_parts)
        most = np.append(np.minimum(least.machines.max_total, most_copies(shop)), cells)
        copies = np.maximum(np.append(least.copies, 0), np.minimum(self.owned, most))
        self.root = Restrictions(np.r_[copies, np.zeros(shop.parts), fewest], np.r_[most, may_buy, cells])

    def _visits(self) -> dict[str, Any]:
        """As `Pricing` has them."""
        plans, work = plan_arrays(self.instance), self.instance.max_work_per_cell
        worked = np.arange(len(plans.plan_cost) if work else 0)
        plan = np.append(plans.visit_plan, worked)
        order = np.argsort(plan, kind="stable")
        plan = plan[order]
        machine = np.append(plans.visit_machine, np.full(len(worked), self.types - 1))[order]
        share = np.append(self.shop.visit_share, plans.plan_load[worked] / (work or 1))[order]
        cost = np.append(move_arrays(self.instance).cost, np.full(len(worked), np.inf))[order]
        return {
            "first_visit": offsets(np.bincount(plan, minlength=len(plans.plan_cost))),
            "visit_machine": machine.astype(np.uint32),
            "visit_share": share,
            "visit_cost": cost,
        }

    def cells_under(self, node: Restrictions) -> Cells:
        """A cell holds at least the parts that the others have no room for."""
        problem = self._pricing
        most, may_buy, cells = self.split(node.most)
        users = self.cells.of_plans.users
        is_barred = users[:, most == 0].any(axis=1) | (self.split(node.least)[1] > 0)[problem.plan_part]
        is_barred[list(node.banned)] = True
        share = problem.visit_share.copy()
        cost = problem.visit_cost.copy()
        user = problem.plan_part[plan_of_visits(problem)]
        for part, machine, is_sent in node.sendings:
            visits = (user == part) & (problem.visit_machine == machine)
            if is_sent:  # No cell could hold such a load.
                share[visits] = problem.most_copies[machine] + 2
                is_barred |= (problem.plan_part == part) & (users[:, machine] == 0)
            else:
                cost[visits] = np.inf
        left_over = self.parts - may_buy.sum() - (cells - 1) * problem.most_parts
        restricted = problem._replace(
            plans=problem.plans[~is_barred[problem.plans]],
            visit_share=share,
            visit_cost=cost,
            least_parts=int(max(1, self.shop.least_parts, left_over)),
            most_copies=np.minimum(problem.most_copies, most),
            rules=np.array([*own_rules(self.instance, may_buy == 0), *node.rules], np.int32).reshape(-1, 3),
        )
        return Cells(restricted)

    def priced(self, problem: Pricing, duals: Duals) -> Pricing:
        value = self.shop.plan_cost + self.cells.of_plans.loads @ duals.rents - duals.parts[problem.plan_part]
        return problem._replace(plan_value=value, price=duals.prices)

    def split(self, counts: Floats) -> tuple[Floats, Floats, float]:
        """The copies, the parts bought and the cells."""
        return counts[: self.types], counts[self.types : -1], counts[-1]

    def safe_duals(self, duals: Duals) -> Floats:
        """Those of parts at which no cell can pay: each part's share of each machine's load or users."""
        problem, per_user = self._pricing, 1 / self._pricing.most_parts
        machine, (users, loads, _, _) = problem.visit_machine, self.cells.of_plans
        goes_by_load = loads.sum(axis=0) > per_user * users.sum(axis=0)
        held = np.where(goes_by_load[machine], problem.visit_share, per_user) * duals.prices[machine]
        paid = np.minimum(np.where(problem.most_copies[machine] > 0, held, np.inf), problem.visit_cost)
        charged = (
            self.shop.plan_cost + loads @ duals.rents + np.bincount(plan_of_visits(problem), paid, len(loads))
        )
        return np.minimum.reduceat(charged, self.shop.first_plan[:-1].astype(np.intp))

    def bound(self, duals: Duals, least_value: float, restrictions: Restrictions) -> float:
        """Lagrange's bound, which holds for any `duals` at which no cell is below `least_value`."""
        (least, bought, fewest), (most, may_buy, cells) = map(
            self.split, (restrictions.least, restrictions.most)
        )
        copies, worth = np.array([least, self.owned.clip(least, most), most]), duals.prices + duals.rents
        plant = (self.price * (copies - self.owned).clip(min=0) - worth * copies).min(axis=0)
        buying = ((self.buying_cost - duals.parts) * np.array([bought, may_buy])).min(axis=0)
        terms = [*duals.parts, *plant, *buying, (fewest if least_value > 0 else cells) * least_value]
        rounding = _ROUNDING * (math.fsum(map(abs, terms)) + float(worth @ most))
        return math.fsum(terms) - rounding - ALLOWANCE * float(duals.rents.sum())

    def costs_and_loads(self, cells: Int32s) -> tuple[Floats, Floats]:
        """Of plans and moves; and the loads on the plant, which say nothing new unless work is sent out."""
        _, loads, moving, _ = self.cells.work(cells)
        premiums = np.append(self.shop.plan_cost, 0)[cells[:, : self.parts]].sum(axis=1)
        moves = (moving * (self.cells.copies(cells) == 0)).sum(axis=1)
        return premiums + moves, loads * self.instance.has_outside_work

    def values(self, cells: Int32s, duals: Duals) -> Floats:
        costs, loads = self.costs_and_loads(cells)
        return (
            costs
            + self.cells.copies(cells) @ duals.prices
            + loads @ duals.rents
            - self.cells.has(cells) @ duals.parts
        )

    def even_duals(self, design: Design) -> Duals:
        """Each part's dual is an even share of its cell's cost. Good duals are not far from these."""
        cells = self.cells_of(design)
        free = Duals(np.zeros(self.parts), self.price, np.zeros(self.types), 0.0)
        has = self.cells.has(cells)
        shares = self.values(cells, free) / has.sum(axis=1) @ has
        return free._replace(parts=np.where(has.any(axis=0), shares, self.buying_cost))

    def cells_of(self, design: Design) -> Int32s:
        plan, cell = plans_and_cells(design)
        cell = np.where(move_arrays(self.instance).bought[plan], -1, cell)
        used = np.unique(cell[cell >= 0])
        plans = np.where(used[:, None] == cell, plan, ABSENT_PART)
        at_work = bool(self.instance.max_work_per_cell)
        copies = copies_in_cells(design).T[used]
        return np.column_stack([plans, copies, np.full(len(used), at_work)]).astype(np.int32)

    def design(self, cells: Int32s) -> Design:
        """Of no more cells than the shop has, which hold no part twice. The other parts are bought."""
        shop, (row, part) = self.shop, np.nonzero(self.cells.has(cells))
        pins = np.full(len(cells), -1)
        np.maximum.at(pins, row, pinned_cells(self.instance)[part])
        pins[pins < 0] = np.setdiff1d(np.arange(shop.cells), pins)[: (pins < 0).sum()]
        plan = self._supplier.copy()
        cell = np.zeros(self.parts, int)
        slots = np.full((self.types - 1, shop.cells), SENT_OUT)
        plan[part], cell[part] = cells[row, part], pins[row]
        slots[:, pins] = np.where(self.cells.copies(cells)[:, :-1].T, KEPT, SENT_OUT)
        genes = np.append(encode_gene(plan - shop.first_plan[:-1], cell, shop.cells), slots)
        return Design(self.instance, genes[: shop.gene_count].tolist())
