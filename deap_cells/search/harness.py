"""Fit a recipe's toolbox to a run: its map, its counts and its early stop. All is undone afterwards."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from deap import base

from deap_cells.operators.decoration import Decorated
from deap_cells.search.budget import Clock
from deap_cells.search.maps import Map
from deap_cells.search.recipe import Recipe


class OutOfBudget(BaseException):
    """Leaves a loop, which has no early stop, mid-generation. No `except Exception` holds it."""


@contextmanager
def restoring(toolbox: base.Toolbox) -> Iterator[None]:
    """Whatever the block registers in the toolbox is gone after it."""
    entries = dict(vars(toolbox))
    try:
        yield
    finally:
        toolbox.__dict__ = entries


class _CountedEvaluate(partial[Any]):
    """Looks like the entry that it stands for, and in another process is that entry."""

    plain: Callable[..., Any]
    count: Callable[[int], None]

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        self.count(1)
        return self.plain(*arguments, **keywords)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial, (self.plain,)


class Harness:
    """Counts `evaluations`, however the toolbox is asked for them. Once `armed`, it ends a generation that
    runs out of time, or goes on past `most_evaluations`."""

    def __init__(self, recipe: Recipe, clock: Clock, task_map: Map, most_evaluations: float) -> None:
        self.evaluations, self.armed = 0, False
        self._recipe, self._clock, self._task_map = recipe, clock, task_map
        self._most_evaluations, self._counting = most_evaluations, threading.Lock()
        toolbox = recipe.toolbox
        plain = toolbox.evaluate
        toolbox.evaluate = _CountedEvaluate(getattr(plain, "func", plain))
        vars(toolbox.evaluate).update(getattr(plain, "__dict__", {}), plain=plain, count=self._count_direct)
        toolbox.register("map", self._map)
        for alias in ("mate", "mutate", "mutate_pair"):
            if hasattr(toolbox, alias):
                toolbox.decorate(alias, partial(Decorated, self._in_time))
        if recipe.strategy is not None:
            toolbox.register("generate", recipe.strategy.generate)
            toolbox.register("update", recipe.strategy.update)

    def _map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Any:
        items = list(items)
        if function is self._recipe.toolbox.evaluate:
            self._count(len(items))
            function = getattr(function, "plain", function)
            if self._recipe.costly_tasks:  # Beside those, an evaluation is not worth sending.
                return map(function, items)
        return self._task_map(function, items)

    def _count(self, evaluations: int) -> None:
        with self._counting:
            if self.armed and self.evaluations >= self._most_evaluations:
                raise OutOfBudget
            self.evaluations += evaluations

    def _count_direct(self, evaluations: int) -> None:
        self._in_time(self._count, evaluations)

    def _in_time(self, operator: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        if self.armed and self._clock():
            raise OutOfBudget
        return operator(*arguments, **keywords)
