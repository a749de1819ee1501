"""Run an algorithm that keeps its own loop: a function of `evaluate`, the genes' bounds and a budget."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from deap_cells.kernels.stopping import OutOfBudget, String
from deap_cells.operators.individual import Individual
from deap_cells.search.budget import Budget
from deap_cells.search.evolution import Evolution
from deap_cells.search.maps import Map

# Of evaluations. It is the size of the stock algorithms' populations.
GENERATION = 100


class OutsideEvolution(Evolution):
    """Its recipe's `evolve` is that function, which is stopped from within `evaluate`."""

    def start(self, strings: Sequence[String]) -> None:
        if strings:
            warnings.warn("the algorithm is not given the start, though the answer is no worse", stacklevel=1)
        with self._seeded():
            self._new_template()
            self.best.update(dict.fromkeys(strings, ()), self.moment)

    def run(self, report: Callable[[str | None], None]) -> str:
        self._report, self._reason = report, self._why_stop()
        if not self._reason:
            report(None)
            with self._seeded():
                with suppress(OutOfBudget):
                    bounds = [(1, most) for most in self.template.bounds]
                    self.recipe.evolve(self._value, bounds, self._budget_in_evaluations())
                self._collect()
        report(reason := self._reason or self._why_stop() or "the algorithm returned")
        return reason

    def _value(self, genes: Sequence[Any]) -> Any:
        """One number, or a tuple of them for a front. Lower is better."""
        if self._reason:
            raise OutOfBudget
        values = self.recipe.toolbox.evaluate(Individual(genes, self.template.bounds))
        if not self.evaluations % GENERATION or self.evaluations == self.budget.evaluations:
            self.generation += 1
            self._collect()
            self._reason = self._why_stop()
            if not self._reason:
                self._report(None)
        costs = tuple(-weight * value for weight, value in zip(self.best.weights, values, strict=True))
        return costs if costs[1:] else costs[0]

    def _budget_in_evaluations(self) -> Budget:
        budget = self.budget
        limits = (budget.evaluations, budget.generations and budget.generations * GENERATION)
        return replace(budget, evaluations=min((it for it in limits if it is not None), default=None))

    def _own_map(self, algorithm: str, given: Map | None, workers: int | None) -> None:
        if given or (workers or 1) > 1:
            warnings.warn(f"{algorithm} keeps its own loop, and so uses no map or workers", stacklevel=1)
