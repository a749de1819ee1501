"""Load a user's function that is named as `module:object`."""

import os
import pkgutil
import sys
from collections.abc import Callable
from typing import Any

from deap_cells.model.errors import InputError, quoted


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
    return found
