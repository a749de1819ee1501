"""One evolutionary run, from its request to its result."""

import dataclasses
import math
import warnings
from collections import Counter
from typing import Any

from deap_cells.bounds.cheap import lower_bound
from deap_cells.bounds.diagnosis import diagnose
from deap_cells.kernels.packing import pack
from deap_cells.kernels.warmup import warm_up
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.model.labels import without_gaps
from deap_cells.model.objectives import TOTAL_COST, objective_name, total_cost
from deap_cells.model.result import Interrupted, Result
from deap_cells.search import checkpoint as checkpoints
from deap_cells.search.aiming import aim
from deap_cells.search.budget import Budget, Clock
from deap_cells.search.evolution import Evolution
from deap_cells.search.harness import restoring
from deap_cells.search.incumbent import Incumbent, Standings
from deap_cells.search.maps import SendOnce
from deap_cells.search.recipe import Recipe
from deap_cells.search.request import Progress, Request
from deap_cells.search.snapshot import restore, snapshot
from deap_cells.storage.files import StrPath, check_writable

_SECONDS_BETWEEN_SAVES = 0.5


def evolve(
    request: Request, path: StrPath | None = None, saved: checkpoints.Checkpoint | None = None
) -> Result:
    """Run the request's algorithm, saving it to `path` as it goes, and resuming from `saved`."""
    clock = warmed_up_clock(request.instance, request.budget, saved.state.seconds if saved else 0.0)
    recipe = request.algorithm.recipe(request.instance, request.seed, request.objective)
    with restoring(recipe.toolbox):
        run = _Run(request, recipe, clock, path, saved)
        try:
            return run.result(run.search())
        except KeyboardInterrupt:
            raise Interrupted(run.result("interrupted")) from None


def warmed_up_clock(instance: Instance, budget: Budget, already_spent: float = 0.0) -> Clock:
    """A clock that is charged for packing the shop, but not for compiling the kernels that it needs."""
    packing = Clock(None, already_spent)
    pack(instance)
    spent = packing.seconds
    warm_up(instance)
    return Clock(budget.time_limit, spent)


class _Run:
    """Holds all that is known so far, so that an interrupted run still has an answer."""

    def __init__(
        self,
        request: Request,
        recipe: Recipe,
        clock: Clock,
        path: StrPath | None,
        saved: checkpoints.Checkpoint | None,
    ) -> None:
        self.request, self.path, self.saved, self.next_save = request, path, saved, 0.0
        budget = request.budget
        if budget == Budget():
            budget = dataclasses.replace(recipe.own_budget, patience=request.patience or recipe.patience)
            clock.time_limit = budget.time_limit
        objective, fitness = aim(recipe.toolbox, request.instance, request.algorithm, request.objective)
        self.standings = Standings(request.instance, objective, request.alternatives, fitness)
        self.evolution = Evolution(recipe, request.seed, budget, clock, self.standings)
        self.causes: tuple[str, ...] = ()
        self.counters: Counter[str] = Counter(saved.state.counters if saved else ())
        regeneration = getattr(recipe.toolbox, "regeneration", None)
        self.regenerated: Counter[str] = regeneration.counters if regeneration else Counter()
        self.uncounted = self.regenerated.copy()
        if path:
            check_writable(path)
        if path and saved:
            checkpoints.check_match(saved.identity, self._identity(), path)

    def search(self) -> str:
        """Returns why it stopped."""
        request, evolution = self.request, self.evolution
        self.standings.bound, self.causes = lower_bound(request.instance), diagnose(request.instance)
        if self.causes:
            return "proved infeasible"
        with (
            self.evolution.chosen_map(
                self.request.algorithm.name, self.request.map, self.request.workers
            ) as mapped,
            evolution.on(mapped),
        ):
            if self.saved:
                restore(self.saved.state, evolution, self.standings)
                self.uncounted = self.regenerated.copy()
            else:
                strings = [request.start.genes] if request.start else []
                self.standings.update(strings, evolution)
                evolution.start(strings)
            reason = evolution.run(self._between_generations)
        if isinstance(mapped, SendOnce):
            self.counters["processes"] = len(mapped.processes)
        self._warn_of_other_aims()
        return reason

    def result(self, stop_reason: str) -> Result:
        request, evolution, leader = self.request, self.evolution, self._leader()
        counters = self._counters()
        details: dict[str, Any] = {
            "algorithm": request.algorithm.name,
            "objective": leader.name,
            "lower_bound": self._bound(leader),
            "seed": request.seed,
            "settings": self._settings(),
            "stop_reason": stop_reason,
            "seconds": evolution.clock.seconds,
            "generations": evolution.generation,
            "evaluations": evolution.evaluations,
            "history": tuple(leader.history),
            "counters": counters if any(counters.values()) else {},
        }
        if not leader.designs:
            genes = self.standings.closest[1]
            details |= {"causes": self.causes, "closest": Design(request.instance, genes) if genes else None}
            status: Any = "infeasible" if self.causes else "unknown"
            return Result(instance=request.instance, status=status, design=None, **details)
        design, *others = map(without_gaps, leader.designs)
        return Result.of_design(design, alternatives=tuple(others), objective_value=leader.value, **details)

    def _settings(self) -> dict[str, Any]:
        settings, recipe = self.request.settings(), self.evolution.recipe
        if recipe.follows_workers:
            settings["options"]["children"] = self.evolution.children or recipe.strategy.children  # type: ignore[union-attr]
        return settings

    def _leader(self) -> Incumbent:
        """The toolbox's own fitness decides, unless the caller named an objective or the two agree."""
        standings = self.standings
        by_fitness = self.request.objective is None and standings.fitness_disagrees
        return standings.fittest if by_fitness and standings.fittest else standings.best

    def _bound(self, leader: Incumbent) -> float:
        return self.standings.bound if leader.name == TOTAL_COST else -math.inf

    def _counters(self) -> dict[str, int]:
        counters = self.counters.copy()
        counters.update(self.regenerated)
        counters.subtract(self.uncounted)
        return dict(counters)

    def _between_generations(self, stop_reason: str | None) -> None:
        evolution, began = self.evolution, self.evolution.clock.seconds
        if self.path and (stop_reason or began >= self.next_save):
            state = snapshot(evolution, self.standings, self._counters())
            checkpoints.save(checkpoints.Checkpoint(self._identity(), state), self.path)
            # Saving a large population must not take over the run.
            self.next_save = began + max(_SECONDS_BETWEEN_SAVES, 20 * (evolution.clock.seconds - began))
        if self.request.progress:
            leader = self._leader()
            value = leader.value if leader.designs else None
            self.request.progress(
                Progress(evolution.clock.seconds, evolution.generation, value, self._bound(leader))
            )

    def _identity(self) -> checkpoints.RunIdentity:
        request = self.request
        return checkpoints.RunIdentity(
            request.instance.fingerprint,
            request.algorithm.name,
            checkpoints.options_text(request.settings()["options"]),
            checkpoints.digest(request.start.genes) if request.start else "",
            request.seed,
            objective_name(request.objective or total_cost),
        )

    def _warn_of_other_aims(self) -> None:
        chosen = f"the design is the best by the objective {self.standings.best.name}"
        if len(self.evolution.template.fitness.weights) > 1:
            warnings.warn(
                f"the toolbox has several objectives, but {chosen}; `pareto` gives a front", stacklevel=1
            )
        elif self.request.objective and self.standings.fitness_disagrees:
            warnings.warn(f"{chosen}, though the toolbox's own fitness prefers another", stacklevel=1)
