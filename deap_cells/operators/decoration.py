"""The shape of a decorator that works on each child of a `mate` or `mutate`."""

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
