"""A few related cells of a design, cut out as a small shop of their own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.shop import UNPINNED, Ints, Shop, choices_of, offsets, spans
from deap_cells.model.instance import TOLERANCE

T = dict(jit=0.5, rand=0)


class Region(NamedTuple):
    """`genes` are those of `parts`, in terms of the region's own shop."""

    shop: Shop
    genes: Ints
    parts: NDArray[np.intp]
    cells: NDArray[np.intp]

    def put_back(self, own_genes: Ints, genes: Ints, all_cells: int) -> None:
        plans, cells = np.divmod(own_genes - 1, len(self.cells))
        genes[self.parts] = plans * all_cells + self.cells[cells] + 1


def cut_region(shop: Shop, genes: Ints, size: int, rng: np.random.Generator) -> Region:
    """A random part's cell, and the cells that its parts could most easily move to."""
    plans, cell_of = choices_of(shop, genes)
    visits, lengths = spans(shop.first_visit, plans)
    slots, slot_of = np.unique(
        shop.visit_machine[visits].astype(np.intp) * shop.cells + np.repeat(cell_of, lengths),
        return_inverse=True,
    )
    slot_machine, slot_cell = np.divmod(slots, shop.cells)
    centre = cell_of[rng.integers(shop.parts)]
    wanted = shop.visit_machine[
        spans(shop.first_visit, spans(shop.first_plan, np.flatnonzero(cell_of == centre))[0])[0]
    ]
    machines = len(shop.machines)
    appeal = np.bincount(wanted, minlength=machines) / np.maximum(
        1, np.bincount(slot_machine, minlength=machines)
    )
    kinship = np.bincount(slot_cell, appeal[slot_machine], shop.cells)
    kinship = (kinship + T["rand"] * kinship.mean() + 1e-9) * rng.lognormal(0, T["jit"], shop.cells)
    kinship[centre] = np.inf
    cells = np.sort(np.argsort(-kinship, kind="stable")[:size])
    label = np.full(shop.cells + 1, UNPINNED)
    label[cells] = np.arange(len(cells))
    parts = np.flatnonzero(label[cell_of] != UNPINNED)

    copies = np.maximum(1, np.ceil(np.bincount(slot_of, shop.visit_share[visits]) - TOLERANCE))
    outside = np.bincount(slot_machine, copies * (label[slot_cell] == UNPINNED), machines)
    own_plans, plan_counts = spans(shop.first_plan, parts)
    own_visits, visit_counts = spans(shop.first_visit, own_plans)
    used, visit_machine = np.unique(shop.visit_machine[own_visits], return_inverse=True)
    own_machines = shop.machines[used]
    for limit in ("owned", "max_total"):
        own_machines[limit] = np.maximum(0, own_machines[limit] - outside[used])
    own_shop = shop._replace(
        first_plan=offsets(plan_counts),
        size=shop.size[parts],
        pin=label[shop.pin[parts]].astype(np.int32),
        first_visit=offsets(visit_counts),
        plan_cost=shop.plan_cost[own_plans],
        plan_load=shop.plan_load[own_plans],
        visit_machine=visit_machine.astype(np.uint32),
        visit_share=shop.visit_share[own_visits],
        machines=own_machines,
        most_parts=shop.most_parts[cells],
    )
    own_genes = (plans[parts] - shop.first_plan[parts]) * len(cells) + label[cell_of[parts]] + 1
    return Region(own_shop, own_genes.astype(np.int32), parts, cells)
