"""Fit a recipe's toolbox to a run: its map, its record of evaluations and its early stop."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from deap import base

from deap_cells.kernels.stopping import Watch, current_watch
from deap_cells.operators.decoration import Decorated
from deap_cells.search.maps import Map
from deap_cells.search.recipe import Recipe


@contextmanager
def restoring(toolbox: base.Toolbox) -> Iterator[None]:
    """Whatever the block registers in the toolbox is gone after it."""
    entries = dict(vars(toolbox))
    try:
        yield
    finally:
        toolbox.__dict__ = entries


def instrument(recipe: Recipe, watch: Watch, task_map: Map, before_evaluating: Callable[[], None]) -> None:
    """Note each evaluation in `watch`, and end a generation in which time runs out.

    Children that were costly to make are evaluated even then, and here, since that is not worth sending.
    """
    toolbox, plain = recipe.toolbox, recipe.toolbox.evaluate
    task = partial(_evaluated, plain, not recipe.costly_tasks, None)

    def directly(*arguments: Any, **keywords: Any) -> Any:
        before_evaluating()
        return _evaluated(plain, True, watch, *arguments, **keywords)

    def mapped(function: Callable[[Any], Any], items: Iterable[Any]) -> Any:
        if function is not toolbox.evaluate:
            return task_map(function, list(items))
        before_evaluating()
        return list((map if recipe.costly_tasks else task_map)(task, list(items)))

    def in_time(operator: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        watch.check_time()
        return operator(*arguments, **keywords)

    toolbox.evaluate = _Evaluate(getattr(plain, "func", plain))
    vars(toolbox.evaluate).update(getattr(plain, "__dict__", {}), here=directly, elsewhere=task)
    toolbox.register("map", mapped)
    for alias in ("mate", "mutate", "mutate_pair"):
        if hasattr(toolbox, alias):
            toolbox.decorate(alias, partial(Decorated, in_time))
    if recipe.strategy is not None:
        toolbox.register("generate", recipe.strategy.generate)
        toolbox.register("update", recipe.strategy.update)


class _Evaluate(partial[Any]):
    """Looks like the entry that it stands for, and can be sent to another process."""

    here: Callable[..., Any]
    elsewhere: Callable[..., Any]

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.here(*arguments, **keywords)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial, (self.elsewhere,)


def _evaluated(
    evaluate: Callable[..., Any], is_timed: bool, watch: Watch | None, *arguments: Any, **keywords: Any
) -> Any:
    watch = watch or current_watch()
    if watch and is_timed:
        watch.check_time()
    values = evaluate(*arguments, **keywords)
    if watch:
        try:
            watch.fitnesses.append((tuple(arguments[0]), values))
        except (TypeError, IndexError):  # An `evaluate` of one's own may take anything.
            watch.fitnesses.append(((), ()))
    return values
