"""The decorators that compile a function."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from deap_cells.kernels.cache import CodeStore
from deap_cells.kernels.numba_internals import INLINED_OPTIONS, KERNEL_OPTIONS, keep_code_in

Function = TypeVar("Function", bound=Callable[..., Any])

_STORE = CodeStore()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and its code is cached on disk."""
    compiled = numba.njit(nogil=True, error_model="numpy", **KERNEL_OPTIONS)(function)
    keep_code_in(_STORE, compiled)
    return cast(Function, compiled)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call. It takes integers of any width."""
    return numba.njit(forceinline=True, error_model="numpy", **INLINED_OPTIONS)(function)
