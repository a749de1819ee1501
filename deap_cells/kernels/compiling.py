"""The decorators that compile a function."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba

from deap_cells.kernels.cache import CodeStore
from deap_cells.kernels.numba_internals import INLINED_OPTIONS, KERNEL_OPTIONS, keep_code_in, pipeline
from deap_cells.kernels.signals import with_signals_held

Function = TypeVar("Function", bound=Callable[..., Any])

STORE = CodeStore()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and its code is cached on disk."""
    compiled = _compiled(function, nogil=True, **KERNEL_OPTIONS)
    keep_code_in(STORE, compiled)
    return cast(Function, compiled)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call. It takes integers of any width."""
    return _compiled(function, forceinline=True, **INLINED_OPTIONS)


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    indexes_forward = function.__module__.startswith(("deap_cells.floor.", "deap_cells.kernels.pricing."))
    options["pipeline_class"] = pipeline(indexes_forward)
    dispatcher = numba.njit(error_model="numpy", **options)(function)
    dispatcher.compile = partial(with_signals_held, dispatcher.compile)
    return dispatcher
