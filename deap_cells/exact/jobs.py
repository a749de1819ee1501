"""The sequences of HiGHS runs behind `solve_exact` and `exact_front`, as a worker does them."""

from functools import partial

from deap_cells.bounds.pooled import common_divisor
from deap_cells.exact import cuts
from deap_cells.exact.minimiser import Minimiser
from deap_cells.exact.programme import build_programme
from deap_cells.exact.worker import Link
from deap_cells.model.arrays import machine_field, unavoidable_cost
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.precision import cost_tolerance, same_cost
from deap_cells.model.rounding import TOLERANCE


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
    minimiser = partial(Minimiser, link, terms=list(programme.terms), seed=seed, threads=threads)
    first = Design(instance, start) if start else None
    optimiser = minimiser(programme, floor=floor, best=first, on_bound=partial(link.send, "bound"))
    design = optimiser.run()
    link.send("proved")
    if design is None:
        return
    optimum = design.total_cost
    programme = programme.extended(cuts.ceiling(optimiser.cost, _avoidable(instance, optimum)))
    for _ in range(alternatives):
        programme = cuts.without_design(programme, design)
        design = minimiser(programme, floor=optimum).run()
        if design is None or not same_cost(instance, design.total_cost, optimum):
            return
        link.send("alternative", design.genes)


def trace_front(link: Link, instance: Instance) -> None:
    """Send designs that cover the front, from the least processing cost to the least machine cost."""
    programme = build_programme(instance)
    half_step = common_divisor(machine_field(instance, "cost")) / 2
    floor = 0.0
    while design := Minimiser(link, programme, ["processing_cost"], floor).run():
        floor = design.processing_cost
        level = programme.extended(
            cuts.ceiling(programme.terms["processing_cost"], _avoidable(instance, floor))
        )
        leaner = Minimiser(link, level, ["machine_cost"], best=design).run()
        if leaner and same_cost(instance, leaner.processing_cost, floor):
            design = leaner
        # The ceiling alone could let the same machines through again, within HiGHS's tolerances.
        programme = cuts.buying_less(programme, design)
        programme = programme.extended(
            cuts.ceiling(programme.terms["machine_cost"], design.machine_cost - half_step)
        )


def _avoidable(instance: Instance, cost: float) -> float:
    """A ceiling in the programme's terms, which every design of that cost is within."""
    return (cost - unavoidable_cost(instance)) * (1 + TOLERANCE) + cost_tolerance(instance, cost)
