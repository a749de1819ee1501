"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing. That lets numba drop reference counting, whose atomic
# operations on shared arrays would dominate the inner loops and stall other threads.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_entries: dict[tuple[Any, ...], Callable[..., Any]] = {}


@cache
def cache_folder() -> Path | None:
    """A writable folder named after all the kernels' source, or None.

    Numba's own check looks at one file, and would miss a change in a function that a kernel calls.
    """
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    digest = hashlib.sha256(sources + f"{numba.__version__} {sys.version} {__file__}".encode()).hexdigest()
    beside_source = str(Path(__file__).with_name("__pycache__"))
    roots = (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("deap_cells"), beside_source)
    for root in filter(None, roots):
        folder = Path(root, f"kernels-{digest[:16]}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL."""
    folder, previous = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)  # Read only while the function is decorated.
    try:
        return cast(Function, numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call. It takes integers of any width."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def specialised(compiled: Any, *arguments: Any) -> Callable[..., Any]:
    """A kernel's entry for arguments of just these types, which spares it the look-up on each call."""
    key = (compiled, *map(type, arguments))
    if key not in _entries:
        _entries[key] = compiled.compile(tuple(map(numba.typeof, arguments)))
    return _entries[key]
