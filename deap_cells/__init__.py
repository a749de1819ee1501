"""Design independent manufacturing cells with DEAP.

Names load on first use, so that importing the package costs nothing.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

_NAMES_BY_MODULE = {
    "io.formats": ("read",),
    "model.design": ("Assignment", "Design"),
    "model.errors": ("InputError",),
    "model.instance": ("Instance", "Machine", "Operation", "Part", "Plan"),
    "model.result": ("Interrupted", "Result"),
    "search.solve": ("solve",),
    "search.recipe": ("Recipe",),
    "search.registry": ("register_algorithm",),
    "study.compare": ("compare", "StudyInterrupted"),
    "study.comparison": ("Study",),
    "report.study_files": ("write_study",),
    "report.study_plots": ("plot_study",),
    "toolbox": ("make_toolbox", "register"),
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
