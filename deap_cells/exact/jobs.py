"""The sequences of HiGHS runs behind `solve_exact` and `exact_front`, as a worker does them."""

from functools import partial

import numpy as np

from deap_cells.bounds.minimums import minimums
from deap_cells.bounds.pooled import common_divisor
from deap_cells.exact import cuts
from deap_cells.exact.highs import Minimiser
from deap_cells.exact.programme import build_programme
from deap_cells.exact.worker import Link
from deap_cells.model.design import Design, same_cost
from deap_cells.model.instance import TOLERANCE, Instance
from deap_cells.model.objectives import machine_cost, processing_cost, total_cost


def optimise(
    link: Link,
    instance: Instance,
    *,
    floor: float,
    start: tuple[int, ...] | None,
    alternatives: int,
    seed: int,
    threads: int,
) -> None:
    """Send better designs and bounds, then "proved", then each design that ties with the optimum."""
    programme = build_programme(instance)
    minimiser = partial(Minimiser, link, total_cost, programme.cost, seed=seed, threads=threads)
    first = Design(instance, start) if start else None
    design = minimiser(floor, first, on_bound=partial(link.send, "bound")).run(programme)
    link.send("proved")
    if design is None:
        return
    optimum = design.total_cost
    programme = programme.extended(cuts.ceiling(programme.cost, optimum * (1 + TOLERANCE)))
    for _ in range(alternatives):
        programme = cuts.without_design(programme, design)
        design = minimiser(optimum).run(programme)
        if design is None or not same_cost(design.total_cost, optimum):
            return
        link.send("alternative", design.genes)


def trace_front(link: Link, instance: Instance) -> None:
    """Send designs that cover the front, from the least processing cost to the least machine cost."""
    programme = build_programme(instance)
    processing = np.where(np.arange(len(programme.cost)) <= programme.choice.max(), programme.cost, 0)
    prices = programme.cost - processing
    half_step = common_divisor(minimums(instance).machines.price) / 2
    floor = 0.0
    while design := Minimiser(link, processing_cost, processing, floor).run(programme):
        floor = design.processing_cost
        level = programme.extended(cuts.ceiling(processing, floor * (1 + TOLERANCE)))
        leaner = Minimiser(link, machine_cost, prices, best=design).run(level)
        if leaner and same_cost(leaner.processing_cost, floor):
            design = leaner
        # The ceiling alone could let the same machines through again, within HiGHS's tolerances.
        programme = cuts.buying_less(programme, design)
        programme = programme.extended(cuts.ceiling(prices, design.machine_cost - half_step))
