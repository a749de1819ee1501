"""Tell whether a function is the one that saved work was done with: by what it holds and what it gives."""

import dataclasses
import dis
import hashlib
import inspect
import json
import math
import sysconfig
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from numbers import Number
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from deap_cells.model.errors import InputError
from deap_cells.model.wording import amount
from deap_cells.operators.seeding import seeded

_LIBRARIES = tuple(map(sysconfig.get_path, ("stdlib", "purelib")))
_ASSIGNMENTS = ("STORE_DEREF", "STORE_GLOBAL", "STORE_ATTR")


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def digest_of(values: Iterable[Any], builder: Callable[..., Any] | None = None) -> str:
    """Of the numbers, text and arrays that functions hold: as arguments, in closures, globals or their code.

    Lists, dicts and whatever a function assigns to may be its caches and counters, and are left out. So is
    the code of a `builder`, which may be mended in the middle of a study.
    """
    traits = _Traits(builder)
    for value in (builder, *values):
        traits.add("", value)
    return digest([text for name, text in traits.found if name not in traits.assigned])


def check_rescored(saved: float, score: Callable[[], float]) -> None:
    """Refuse a saved value that the objective no longer gives. A noisy one does not even repeat itself."""
    with seeded("rescoring"):
        if not math.isclose(now := score(), saved, rel_tol=1e-9, abs_tol=1e-12) and now == score():
            raise InputError(
                f"it belongs to another objective: what was saved at {amount(saved)} is now {amount(now)}"
            )


class _Traits:
    """Each value that is `found` goes with the name of the variable that holds it."""

    def __init__(self, builder: Callable[..., Any] | None) -> None:
        self.found: list[tuple[str, str]] = []
        self.assigned: set[str] = set()
        # Holding each object stops its id from being used again.
        self._builder, self._seen = builder, dict[int, Any]()

    def add(self, name: str, value: Any) -> None:
        if isinstance(value, np.ndarray) and value.dtype != object:
            self.found.append((name, hashlib.sha256(value.tobytes()).hexdigest()))
        elif isinstance(value, Number | str):
            self.found.append((name, str(value).removesuffix(".0")))
        elif isinstance(value, tuple | frozenset):
            for item in value if isinstance(value, tuple) else sorted(value, key=repr):
                self.add(name, item)
        elif isinstance(value, partial):
            self.add(name, (value.func, value.args, tuple(sorted(value.keywords.items()))))
        elif isinstance(value, MethodType):
            self.add(name, value.__func__)
            self._add_object(value.__self__)
        elif isinstance(value, FunctionType):
            self._add_function(value)
        elif (callable(value) or dataclasses.is_dataclass(value)) and not isinstance(value, type):
            self._add_object(value)

    def _is_new(self, value: Any) -> bool:
        is_new = id(value) not in self._seen
        self._seen[id(value)] = value
        return is_new

    def _add_object(self, owner: Any) -> None:
        if not self._is_new(owner):
            return
        for name, method in inspect.getmembers_static(type(owner), inspect.isfunction):
            if name == "__call__":
                self._add_function(method)
            elif name != "__init__":
                self._note_assignments(method.__code__)
        for name, value in sorted(getattr(owner, "__dict__", {}).items()):
            if not name.startswith("_") or name == "__wrapped__":
                self.add(name, value)

    def _add_function(self, function: FunctionType) -> None:
        if not self._is_new(function):
            return
        code = function.__code__
        self._note_assignments(code)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            self.add(name, cell.cell_contents if cell != type(cell)() else None)
        if code.co_filename.startswith(_LIBRARIES) or (function.__module__ or "").startswith("deap_cells."):
            return  # Its code changes with each release.
        steps = list(_steps(code))
        for name in sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"}):
            self.add(name, function.__globals__.get(name))
        if function is not self._builder:
            constants = (step.argval for step in steps if step.opcode in dis.hasconst)
            self.add("", frozenset(it for it in constants if isinstance(it, Number | str)))
            self.add("", (function.__defaults__, tuple((function.__kwdefaults__ or {}).items())))

    def _note_assignments(self, code: CodeType) -> None:
        self.assigned |= {step.argval for step in _steps(code) if step.opname in _ASSIGNMENTS}


def _steps(code: CodeType) -> Iterator[dis.Instruction]:
    """With those of the functions and comprehensions inside it."""
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _steps(inner)
