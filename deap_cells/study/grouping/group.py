"""Find the blocks of the highest grouping efficacy."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from deap_cells.io.formats import read_matrix
from deap_cells.io.options import Source
from deap_cells.model.errors import InputError
from deap_cells.model.grouping import Grouping, Rules
from deap_cells.model.instance import Instance
from deap_cells.model.result import Improvement
from deap_cells.operators.decoration import registered
from deap_cells.operators.grouping.coding import Coding
from deap_cells.search.budget import Budget, Clock, checked_seed
from deap_cells.search.evolution import Evolution
from deap_cells.search.harness import restoring
from deap_cells.search.maps import Map, checked_workers
from deap_cells.search.recipe import Recipe
from deap_cells.search.registry import Algorithm, Builder, find_algorithm


class GroupingInterrupted(KeyboardInterrupt):
    """Ctrl-C ended `group`. `grouping` is the best so far."""

    def __init__(self, grouping: Grouping) -> None:
        super().__init__(grouping)
        self.grouping = grouping


def group(
    instance: "Instance | Source",
    algorithm: str | Builder | Algorithm = "memetic",
    *,
    cells: int | None = None,
    min_size: int = 1,
    time_limit: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    map: Map | None = None,
    options: Mapping[str, Any] | None = None,
    progress: Callable[[int, float], None] | None = None,
) -> Grouping:
    """Give each part a plan and a cell, and each machine type a cell, for the highest efficacy found.

    instance: a shop, or a file or frame that holds one. Only the machines that each plan visits count.
    algorithm: "memetic", "simple", or a function that returns a `Recipe` of a `grouping_toolbox`.
    cells: how many to form. By default any number, whatever the shop states.
    min_size: the fewest machines, and the fewest parts, in a cell.
    time_limit, generations, evaluations, seed, workers, map, options: as in `solve`.
    progress: called with the generation and the best efficacy.
    """
    shop = instance if isinstance(instance, Instance) else read_matrix(instance)
    rules, budget = Rules(cells, min_size), Budget(time_limit, generations, evaluations)
    seed = checked_seed(seed)
    checked_workers(workers)
    chosen = find_algorithm(algorithm, options, for_grouping=True)
    recipe = grouping_recipe(chosen, shop, rules, seed)
    if any(part.cell for part in shop.parts):
        warnings.warn("a grouping does not keep parts in the cells that they are pinned to", stacklevel=2)
    budget = recipe.own_budget if budget == Budget() else budget
    best, clock = _Best(Coding(shop, rules)), Clock(budget.time_limit)
    evolution = Evolution(recipe, seed, budget, clock, best)

    def report(stop_reason: str | None) -> None:
        if progress:
            progress(evolution.generation, best.efficacy)

    try:
        with (
            restoring(recipe.toolbox),
            evolution.chosen_map(chosen.name, map, workers) as mapped,
            evolution.on(mapped),
        ):
            evolution.start()
            reason = evolution.run(report)
    except KeyboardInterrupt:
        if not best.genes:
            raise
        reason = "interrupted"
    found = replace(
        best.coding.decode(best.genes),
        rules=rules,
        algorithm=chosen.name,
        seed=seed,
        seconds=clock.seconds,
        stop_reason=reason,
        generations=evolution.generation,
        evaluations=evolution.evaluations,
        history=tuple(best.history),
    )
    if reason == "interrupted":
        raise GroupingInterrupted(found)
    return found


def grouping_recipe(algorithm: Algorithm, instance: Instance, rules: Rules, seed: int = 0) -> Recipe:
    """A builder that has the parameters `cells` and `min_size` is given the run's."""
    parameters = inspect.signature(algorithm.builder).parameters
    given = {name: value for name, value in vars(rules).items() if name in parameters}
    for name in given:
        if name in algorithm.options and algorithm.options[name] != parameters[name].default:
            raise InputError(f"{name} is a setting of the run, and no option of {algorithm.name}")
    recipe = replace(algorithm, options={**algorithm.options, **given}).recipe(instance, seed)
    coding = getattr(registered(recipe.toolbox, "decode"), "__self__", None)
    if not isinstance(coding, Coding):
        raise InputError(f"algorithm {algorithm.name} must make its toolbox with grouping_toolbox")
    if coding.rules != rules:
        raise InputError(
            f"algorithm {algorithm.name} forms {coding.rules}, but the run asks for {rules}; "
            "give its builder the parameters cells and min_size, and pass them on"
        )
    return recipe


class _Best:
    """Keeps the best string. It measures each itself, since a toolbox's fitness may be something else."""

    def __init__(self, coding: Coding) -> None:
        self.coding, self.efficacy, self.last_gain = coding, -1.0, 0
        self.genes: list[int] = []
        self.history: list[Improvement] = []

    def update(self, individuals: list[Any], evolution: Evolution) -> None:
        for individual in individuals:
            if (efficacy := self.coding.evaluate(individual)[0]) > self.efficacy:
                self.genes, self.efficacy, self.last_gain = list(individual), efficacy, evolution.generation
                moment = (evolution.clock.seconds, evolution.generation, evolution.evaluations)
                self.history.append(Improvement(*moment, efficacy))

    @property
    def finished(self) -> str | None:
        return "perfect blocks" if self.efficacy == 1 else None
