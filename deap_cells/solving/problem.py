"""One design of a shop, as a problem for the engine."""

import copy
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, zip_longest
from typing import Any

from deap import base

from deap_cells.io.best_known import best_known_cost
from deap_cells.io.formats import read
from deap_cells.kernels.packing import pack
from deap_cells.kernels.side_by_side import CompileUnit, compile_units
from deap_cells.kernels.stopping import String
from deap_cells.kernels.warmup import units_for, warm_up_crossover
from deap_cells.model.checks import check_count
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance, check_is_instance
from deap_cells.model.objectives import Objective, is_listed, objective_name, resolve_objective, total_cost
from deap_cells.model.precision import same_cost
from deap_cells.model.result import Interrupted, Result
from deap_cells.model.runs import Run
from deap_cells.model.wording import name_of
from deap_cells.operators.decoration import registered
from deap_cells.operators.evaluation import Evaluator, OwnObjective
from deap_cells.operators.memetic.local_search import LocalSearch
from deap_cells.operators.memetic.strategy import MemeticStrategy
from deap_cells.search.identity import digest_of
from deap_cells.search.maps import available_cores
from deap_cells.search.plugins import import_object
from deap_cells.search.problem import Problem, Scoring, Tracker
from deap_cells.search.recipe import Recipe
from deap_cells.search.registry import Algorithm
from deap_cells.search.request import Request
from deap_cells.solving.algorithms import memetic
from deap_cells.solving.algorithms.builtin import ALGORITHMS, BUILDERS, EXACT, check_exact_can_take
from deap_cells.solving.incumbents import BestDesigns
from deap_cells.solving.starts import as_earlier, carried_over
from deap_cells.toolbox import local_search_for


def load_objective(choice: str | Objective) -> Objective:
    """A function, a listed name, or `module:function`."""
    return resolve_objective(import_object(choice) if isinstance(choice, str) and ":" in choice else choice)


class ShopProblem(Problem):
    """What a design and a front have in common. `more_units` are compiled along with the search."""

    more_units: Sequence[CompileUnit] = ()

    def __init__(self, instance: Instance) -> None:
        check_is_instance(instance)
        super().__init__(instance)

    def prepare(self) -> float:
        began = time.perf_counter()
        pack(self.instance)
        packing = time.perf_counter() - began
        in_turns = chain.from_iterable(zip_longest(units_for(self.instance), self.more_units))
        compile_units(list(filter(None, in_turns)), available_cores())
        return packing

    def strings_of(self, start: Design | Result) -> list[String]:
        return [carried_over(as_earlier(start).design, self.instance)]


class DesignProblem(ShopProblem):
    """With no `objective` the toolbox's holds. Text stays text, since each process must find its module."""

    algorithms = ALGORITHMS
    interruption, answer_name = Interrupted, "result"
    # In a study, the objective that all the toolboxes have. It may be a closure, and is not sent with a run.
    _shared: Objective | None = None

    def __init__(
        self, instance: Instance, objective: str | Objective | None = None, alternatives: int = 0
    ) -> None:
        super().__init__(instance)
        check_count("alternatives", alternatives)
        self._choice, self.alternatives = objective, int(alternatives)
        self.objective_name = objective_name(self._ranked_by)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_shared": None}

    @property
    def objective(self) -> Objective | None:
        return None if self._choice is None else load_objective(self._choice)

    @property
    def _ranked_by(self) -> Objective:
        return self.objective or self._shared or total_cost

    @property
    def own_functions(self) -> Sequence[Callable[..., Any]]:
        return [] if is_listed(self._ranked_by) else [self._ranked_by]

    def measure(self, genes: String) -> float:
        return OwnObjective(self._ranked_by)(Design(self.instance, genes))

    def as_saved(self, algorithm: Algorithm, saved: dict[str, Any]) -> tuple[Algorithm, dict[str, Any]]:
        return (
            memetic.as_saved(algorithm, saved) if algorithm.builder is memetic.memetic else (algorithm, saved)
        )

    def recipe(self, algorithm: Algorithm, seed: int) -> Recipe:
        """A builder that has a parameter `objective` is given the run's."""
        objective = self.objective or algorithm.options.get("objective", total_cost)
        recipe = algorithm.recipe(self.instance, seed, objective=objective)
        is_steered = (
            _objective_of(recipe.toolbox) in (total_cost, objective) or "objective" in algorithm.parameters
        )
        if self.objective not in (None, total_cost) and not is_steered:
            warnings.warn(
                f"algorithm {algorithm.name} evaluates in a way of its own, so the objective "
                f"{self.objective_name} only ranks what it finds; give its builder a parameter `objective`",
                stacklevel=1,
            )
        return recipe

    def solve_directly(self, request: Request) -> Result | None:
        if request.algorithm.name != EXACT:
            return None
        from deap_cells.solving.proving import prove

        check_exact_can_take(request, self.objective)
        return prove(self, request, self.alternatives)

    def tracker(self, recipe: Recipe | None) -> Tracker:
        """A toolbox that evaluates the total cost is pointed at the objective that the caller named."""
        named, fitness = self.objective, None
        own = _objective_of(recipe.toolbox) if recipe else named
        objective = own if own and named in (None, own) else named or total_cost
        if recipe and own is total_cost and objective is not total_cost:
            self._point_at(objective, recipe.toolbox)
        elif recipe and own is not objective:
            fitness = (
                objective_name(own) if own else f"fitness {name_of(registered(recipe.toolbox, 'evaluate'))}"
            )
        best = BestDesigns(self.instance, objective, named is not None, self.alternatives, fitness)
        if recipe and hasattr(recipe.toolbox, "regeneration"):
            best.counters = recipe.toolbox.regeneration.counters
        if recipe and isinstance(recipe.strategy, MemeticStrategy):
            best.reached = recipe.strategy._reached
        return best

    def _point_at(self, objective: Objective, toolbox: base.Toolbox) -> None:
        toolbox.register("evaluate", Evaluator(self.instance, [objective]))
        if type(search := registered(toolbox, "improve")) is LocalSearch:
            pointed = local_search_for(self.instance, [objective], **search.given)
            toolbox.register("improve", pointed, **getattr(toolbox.improve, "keywords", {}))

    def answer(self, best: BestDesigns, run: Run) -> Result:
        leader, genes = best.leader, best.closest[1]
        run.settings["alternatives"] = self.alternatives
        details: dict[str, Any] = run._asdict() | {"objective": leader.name, "history": tuple(leader.history)}
        details |= {
            "lower_bound": best.lower_bound,
            "starts": best.starts,
            "proof_seconds": best.core_seconds,
        }
        if run.stop_reason not in ("interrupted", "error"):
            self._warn_of_other_aims(best)
        if not leader.designs:
            details |= {"causes": best.causes, "closest": Design(self.instance, genes) if genes else None}
            status: Any = "infeasible" if best.obstacle else "unknown"
            return Result(instance=self.instance, status=status, design=None, **details)
        design, *others = best.designs
        value = best.objective(design) if leader is best.best and is_listed(best.objective) else leader.value
        return Result.of_design(design, alternatives=tuple(others), objective_value=value, **details)

    def _warn_of_other_aims(self, best: BestDesigns) -> None:
        chosen = f"the design is the best by the objective {best.best.name}"
        if len(best.weights) > 1:
            warnings.warn(
                f"the toolbox has several objectives, but {chosen}; `pareto` gives a front", stacklevel=1
            )
        elif self.objective and best.fitness_disagrees:
            warnings.warn(f"{chosen}, though the toolbox's own fitness prefers another", stacklevel=1)

    @property
    def compared_by_default(self) -> list[str]:
        return list(BUILDERS)

    def trial_recipe(self, request: Request) -> Recipe | None:
        if request.algorithm.name == EXACT:
            check_exact_can_take(request, self.objective)
            return None
        return super().trial_recipe(request)

    def among(self, recipes: Sequence[Recipe | None]) -> "DesignProblem":
        """With no objective named, the one that all the toolboxes have, or else the total cost."""
        if self._choice is not None:
            return self
        own = [_objective_of(recipe.toolbox) if recipe else None for recipe in recipes]
        if None in own or len({(objective_name(it), digest_of([it])) for it in own if it}) > 1:
            return DesignProblem(self.instance, total_cost)
        problem = copy.copy(self)
        problem._shared = own[0]
        problem.objective_name = objective_name(problem._ranked_by)
        return problem

    def rehearsal(self) -> "DesignProblem":
        warm_up_crossover()  # One generation does not come to it.
        return DesignProblem(read("moon-yi-15"))

    def scoring(self) -> Scoring:
        scoring = Scoring(partial(Design, self.instance))
        if self._ranked_by is not total_cost:
            return scoring
        return scoring._replace(
            ties=partial(same_cost, self.instance), best_known=best_known_cost(self.instance)
        )

    def score(self, answer: Result) -> dict[str, Any]:
        genes = answer.design.genes if answer.design else ()
        return vars(answer) | {"cost": answer.objective_value, "genes": genes}


def _objective_of(toolbox: base.Toolbox) -> Objective | None:
    """The one objective that a toolbox evaluates. None if it has several, or a function of its own."""
    evaluate = registered(toolbox, "evaluate")
    return evaluate.objectives[0] if type(evaluate) is Evaluator and len(evaluate.objectives) == 1 else None
