"""The public names, parameters and flags. `python -m tests.surface` prints them, to record a release."""

import inspect
import json

import typer

import deap_cells
from deap_cells.cli import app
from deap_cells.model.objectives import OBJECTIVES
from deap_cells.search.registry import known_algorithms

# Submodules are internal, and so are these members, which docs/api.md does not list.
INTERNAL = {"Evaluator": {"builtin_names", "figures", "score", "sheet"}, "Study": {"__init__"}}


def parameters(function):
    """Each named one as `name` or `name=`, after `*` if it is keyword-only."""
    return [
        f"{'*' * (item.kind is item.KEYWORD_ONLY)}{item.name}{'=' * (item.default is not item.empty)}"
        for item in inspect.signature(function).parameters.values()
        if item.name != "self" and item.kind not in (item.VAR_POSITIONAL, item.VAR_KEYWORD)
    ]


def members(kind):
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("deap_cells"):
            yield from (
                name for name in [*vars(base), *vars(base).get("__annotations__", ())] if name[0] != "_"
            )
            yield from {"__call__"} & vars(base).keys()


def python_surface():
    for name in deap_cells.__all__:
        value, internal = getattr(deap_cells, name), INTERNAL.get(name, ())
        is_plain_exception = inspect.isclass(value) and issubclass(value, Exception)
        yield name, [] if is_plain_exception or "__init__" in internal else parameters(value)
        for member in members(value) if inspect.isclass(value) else ():
            if member not in internal:
                found = getattr(value, member, None)
                is_ours = inspect.isroutine(found) and getattr(found, "__module__", "").startswith(
                    "deap_cells"
                )
                yield f"{name}.{member}", parameters(found) if is_ours and callable(found) else []


def command_surface():
    for name, command in typer.main.get_command(app._build_app()).commands.items():
        yield f"deap-cells {name}", [item.name for item in command.params if item.opts[0][0] != "-"]
        for flag in (flag for item in command.params for flag in item.opts if flag[0] == "-"):
            yield f"deap-cells {name} {flag}", []
    for algorithm in known_algorithms():
        yield f"algorithm {algorithm.name}", [f"*{option}=" for option in algorithm.options]
    for name in OBJECTIVES:
        yield f"objective {name}", []


def surface():
    return dict([*python_surface(), *command_surface()])


if __name__ == "__main__":
    lines = (f" {json.dumps(name)}: {json.dumps(items)}" for name, items in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
