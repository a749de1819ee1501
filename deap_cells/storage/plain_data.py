"""Numbers, text, containers and arrays as JSON, and back as the same types. It runs no saved code."""

import json
from array import array
from typing import Any

import numpy as np
from deap import creator

_CONTAINERS: dict[str, type] = {kind.__name__: kind for kind in (list, tuple, set, frozenset, dict)}


def dumps(value: Any) -> str:
    """Raises TypeError for what `loads` could not rebuild."""
    try:
        return json.dumps(_tagged(value))
    except RecursionError:
        raise TypeError("it holds itself") from None


def loads(text: str) -> Any:
    return _rebuilt(json.loads(text))


def _tagged(value: Any) -> Any:
    kind = type(value)
    if kind in (type(None), bool, int, float, str):
        return value
    if kind in _CONTAINERS.values():
        return [kind.__name__, list(map(_tagged, value.items() if kind is dict else value))]
    if (kind is np.ndarray or isinstance(value, np.generic)) and value.dtype.kind in "biuf":
        return ["numpy", value.ravel().tolist(), value.dtype.str, value.shape if kind is np.ndarray else None]
    if kind is array:
        return ["array", value.tolist(), value.typecode]
    # Such as the step sizes in DEAP's evolution strategies.
    if kind.__module__ == creator.__name__ and isinstance(value, list | array) and not vars(value):
        return ["creator", list(map(_tagged, value)), kind.__name__]
    raise TypeError(f"it holds the type {kind.__name__}")


def _rebuilt(tagged: Any) -> Any:
    match tagged:
        case ["numpy", items, dtype, shape]:
            return np.array(items, dtype)[0] if shape is None else np.array(items, dtype).reshape(shape)
        case ["array", items, typecode]:
            return array(typecode, items)
        case ["creator", items, name]:
            return getattr(creator, name)(list(map(_rebuilt, items)))
        case [name, items]:
            return _CONTAINERS[name](map(_rebuilt, items))
    return tagged
