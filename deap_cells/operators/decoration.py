"""Wrap and unwrap a toolbox's entries."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Decorated:
    """`wrapper(operator, *arguments)` as one callable. Unlike a closure, it pickles."""

    wrapper: Callable[..., Any]
    operator: Callable[..., Any]

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.wrapper(self.operator, *arguments, **keywords)


def registered(toolbox: Any, alias: str) -> Any:
    """The callable that a toolbox holds under `alias`, without the `partial` around it, or None."""
    entry = getattr(toolbox, alias, None)
    return getattr(entry, "func", entry)
