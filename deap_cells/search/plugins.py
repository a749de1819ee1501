"""Load a user's function that is named as `module:object`, and describe what it raises."""

import os
import pkgutil
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from deap_cells.model.errors import InputError
from deap_cells.model.wording import quoted

_loaded_files: set[str] = set()


def import_object(reference: str) -> Callable[..., Any]:
    """The working folder is searched last, since an installed command does not have it on its path."""
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        found = pkgutil.resolve_name(reference)
    except Exception as error:  # The user's module may raise anything.
        raise InputError(f"cannot load {quoted(reference)}: {type(error).__name__}: {error}") from None
    if not callable(found):
        raise InputError(f"{quoted(reference)} is not a function")
    _loaded_files.add(getattr(sys.modules.get(reference.partition(":")[0]), "__file__", ""))
    return found


def described(error: BaseException) -> str:
    """One line that names the error and its place: in a user's module, if it passed through one."""
    if isinstance(error, InputError):
        return str(error)
    place = (_own_frames(error) or traceback.extract_tb(error.__traceback__))[-1]
    return f"{type(error).__name__} in {Path(place.filename).name}, line {place.lineno}: {error}"


def is_from_plugin(error: BaseException) -> bool:
    return bool(_own_frames(error))


def _own_frames(error: BaseException) -> list[traceback.FrameSummary]:
    return [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in _loaded_files]
