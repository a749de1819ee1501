"""How many cells? One shop solved for several cell counts, beside the same shop pooled."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import msgspec

from deap_cells.model.checks import LARGEST_NUMBER
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError
from deap_cells.model.instance import Instance
from deap_cells.model.precision import same_cost, same_value
from deap_cells.model.result import Result


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """A result for each cell count, and one for the pooled shop.

    An interrupted sweep holds what was done by then, so `pooled` may be None.
    """

    results: tuple[Result, ...]
    pooled: Result | None
    interrupted: bool = False

    @property
    def best(self) -> Result:
        """The result of least objective, and of those the one that fills most cells.

        With no design, it is the last that is not proved infeasible, or else the last.
        """
        solved = [(result, result.design) for result in self.results if result.design]
        if not solved:
            return [self.results[-1], *self._not_ruled_out][-1]
        least = min(result.objective_value or 0.0 for result, _ in solved)
        ties = same_value if solved[0][0].has_own_objective else partial(same_cost, solved[0][0].instance)
        best = [pair for pair in solved if ties(pair[0].objective_value or 0.0, least)]
        return max(best, key=lambda pair: pair[1].cells_used)[0]

    @property
    def overall(self) -> Result:
        """The best result, with a status and a bound that hold for the whole range of counts."""
        best = self.best
        # The pooled shop comes last, so without it some count may not have been tried.
        untried = self.interrupted and self.pooled is None
        if best.design is None:
            return replace(best, status="unknown", causes=()) if untried else best
        bound = min([result.lower_bound for result in self._not_ruled_out] + [0.0] * untried)
        is_proved = same_cost(best.instance, best.design.total_cost, bound)
        return best if is_proved else replace(best, status="feasible", lower_bound=bound)

    @property
    def _not_ruled_out(self) -> list[Result]:
        return [result for result in self.results if result.status != "infeasible"]

    def price_of_independence(self, result: Result) -> float | None:
        """What a result costs above the pooled shop, if both have a design."""
        if not (result.design and self.pooled and self.pooled.design):
            return None
        cost, pooled = result.design.total_cost, self.pooled.design.total_cost
        return 0.0 if same_cost(result.instance, cost, pooled) else cost - pooled


def sweep_cells(instances: Sequence[Instance], solve: Callable[[Instance], Result]) -> Sweep:
    """Solve each instance, then the pooled shop. The instances differ only in their cells' number and limits.

    Whatever ends it early, as Ctrl-C does, has the sweep so far as its `result`, if there is any to keep.
    """
    if len({(instance.machines, instance.parts) for instance in instances}) != 1:
        raise InputError("a sweep needs one or more instances, all with the same parts and machines")
    done: list[Result] = []

    def sweep(interrupted: bool) -> Sweep:
        results, pooled = tuple(done[: len(instances)]), done[len(instances) :]
        return Sweep(
            results=results,
            pooled=_no_dearer(pooled[0], results) if pooled else None,
            interrupted=interrupted,
        )

    try:
        for instance in (*instances, pooled_shop(instances[0])):
            done.append(solve(instance))
    except BaseException as stop:
        if isinstance(last := getattr(stop, "result", None), Result):
            done.append(last)
        if done:
            vars(stop)["result"] = sweep(interrupted=True)
        raise
    return sweep(interrupted=False)


def pooled_shop(instance: Instance) -> Instance:
    """One cell with no pins and no limits of its own. Limits on the whole plant still hold."""
    most_load: dict[str, float] = defaultdict(float)
    for part in instance.parts:
        for plan in part.plans:
            for name, load in instance.needs(part, plan).loads.items():
                most_load[name] += load
    return Instance(
        name=instance.name,
        cells=1,
        move_cost=instance.move_cost,
        machines=tuple(
            msgspec.structs.replace(
                machine, max_per_cell=min(machine.copies_for(most_load[machine.id]), int(LARGEST_NUMBER))
            )
            for machine in instance.machines
        ),
        parts=tuple(msgspec.structs.replace(part, cell=None) for part in instance.parts),
    ).with_background(instance.background)


def _no_dearer(pooled: Result, results: Sequence[Result]) -> Result:
    """Any design's plans also work pooled, so a search that did worse must not set the comparison."""
    for result in results:
        if result.design is None or pooled.has_own_objective:
            continue
        choices = [(part, plan, 1) for part, plan, _ in result.design.assignments]
        merged = Design.from_assignments(pooled.instance, choices)
        if merged.feasible and merged.total_cost < (pooled.design.total_cost if pooled.design else math.inf):
            pooled = Result.of_design(
                merged,
                pooled.lower_bound,
                result.algorithm,
                seed=result.seed,
                seconds=pooled.seconds,
                stop_reason=f"took the plans of the design for {result.instance.cells} cells",
            )
    return pooled
