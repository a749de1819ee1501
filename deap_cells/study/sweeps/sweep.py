"""How many cells? One shop solved for several cell counts, beside the same shop pooled."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import msgspec

from deap_cells.io.result_json import embedded_instance, result_document, result_from_document
from deap_cells.model.design import Design, same_cost
from deap_cells.model.errors import LARGEST_NUMBER, InputError, located
from deap_cells.model.instance import Instance
from deap_cells.model.result import Interrupted, Result
from deap_cells.model.schema import build
from deap_cells.storage import documents

VERSION = 1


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
        """The cheapest result, and of those the one that fills most cells. With no design, the last."""
        solved = [(result, result.design) for result in self.results if result.design]
        if not solved:
            return self.results[-1]
        least = min(design.total_cost for _, design in solved)
        cheapest = [pair for pair in solved if same_cost(pair[1].total_cost, least)]
        return max(cheapest, key=lambda pair: cells_used(pair[1]))[0]

    def price_of_independence(self, result: Result) -> float | None:
        """What a result costs above the pooled shop, if both have a design."""
        if not (result.design and self.pooled and self.pooled.design):
            return None
        cost, pooled = result.design.total_cost, self.pooled.design.total_cost
        return 0.0 if same_cost(cost, pooled) else cost - pooled


def cells_used(design: Design) -> int:
    """The cells that hold a part."""
    return sum(bool(cell.assignments) for cell in design.cells)


def sweep_cells(instances: Sequence[Instance], solve: Callable[[Instance], Result]) -> Sweep:
    """Solve each instance, then the pooled shop. The instances differ only in their cells' number and limits.

    Ctrl-C ends the sweep, and is raised again only if there is no result to keep.
    """
    if len({(instance.machines, instance.parts) for instance in instances}) != 1:
        raise InputError("a sweep needs one or more instances, all with the same parts and machines")
    done: list[Result] = []
    interrupted = False
    try:
        for instance in (*instances, pooled_shop(instances[0])):
            done.append(solve(instance))
    except KeyboardInterrupt as stop:
        interrupted = True
        if isinstance(stop, Interrupted):
            done.append(stop.result)
        if not done:
            raise
    results, pooled = tuple(done[: len(instances)]), done[len(instances) :]
    return Sweep(
        results=results, pooled=_no_dearer(pooled[0], results) if pooled else None, interrupted=interrupted
    )


def pooled_shop(instance: Instance) -> Instance:
    """One cell with no pins and no limits of its own. Limits on the whole plant still hold."""
    most_load: dict[str, float] = defaultdict(float)
    for part in instance.parts:
        for plan in part.plans:
            for name, load in instance.needs(part, plan).loads.items():
                most_load[name] += load
    replace = msgspec.structs.replace
    return Instance(
        name=instance.name,
        cells=1,
        machines=tuple(
            replace(machine, max_per_cell=min(machine.copies_for(most_load[machine.id]), int(LARGEST_NUMBER)))
            for machine in instance.machines
        ),
        parts=tuple(replace(part, cell=None) for part in instance.parts),
    )


def _no_dearer(pooled: Result, results: Sequence[Result]) -> Result:
    """Any design's plans also work pooled, so a search that did worse must not set the comparison."""
    for result in results:
        if result.design is None:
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


class _SavedLimits(msgspec.Struct):
    cells: int
    max_parts_per_cell: int | tuple[int, ...] | None = None
    min_parts_per_cell: int = 0
    max_machines_per_cell: int | None = None


class _SavedCount(msgspec.Struct):
    limits: _SavedLimits


class _SavedSweep(msgspec.Struct):
    results: list[dict[str, Any]]
    pooled: dict[str, Any] | None = None
    interrupted: bool = False


def sweep_document(sweep: Sweep) -> dict[str, Any]:
    """The best result's document, which any reader of results can open, with the field `sweep` added."""
    results = [
        {
            "limits": {name: getattr(result.instance, name) for name in _SavedLimits.__struct_fields__},
            **result_document(result, with_instance=False),
        }
        for result in sweep.results
    ]
    pooled = result_document(sweep.pooled, with_instance=False) if sweep.pooled else None
    own = {"version": VERSION, "interrupted": sweep.interrupted, "results": results, "pooled": pooled}
    return result_document(sweep.best) | {"sweep": own}


def sweep_from_document(document: dict[str, Any]) -> Sweep:
    """The inverse of `sweep_document`."""
    instance = embedded_instance(document)
    with located("sweep"):
        fields = build(document.get("sweep"), dict[str, Any])
        documents.pop_version(dict(fields), "sweep", VERSION)
        saved = build(fields, _SavedSweep)
        if not saved.results:
            raise InputError("holds no results")
        results = []
        for index, entry in enumerate(saved.results):
            with located(f"results[{index}]"):
                limits = msgspec.structs.asdict(build(entry, _SavedCount).limits)
                results.append(result_from_document(entry, instance.replace(**limits)))
        with located("pooled"):
            pooled = result_from_document(saved.pooled, pooled_shop(instance)) if saved.pooled else None
    return Sweep(results=tuple(results), pooled=pooled, interrupted=saved.interrupted)
