"""The public names, parameters and flags. `python -m tests.surface` prints them, to record a release."""

import contextlib
import dis
import inspect
import io
import json

import typer

import deap_cells
from deap_cells.cli import app

# Submodules are internal. So is the scratch space that an evaluator once showed, and how a study is made.
INTERNAL = {"Evaluator": {"sheet", "workspace"}, "Study": {"__init__"}}


def parameters(function):
    """Each named one as `name` or `name=`, after `*` if it is keyword-only."""
    return [
        f"{'*' * (item.kind is item.KEYWORD_ONLY)}{item.name}{'=' * (item.default is not item.empty)}"
        for item in inspect.signature(function).parameters.values()
        if item.name != "self" and item.kind not in (item.VAR_POSITIONAL, item.VAR_KEYWORD)
    ]


def attributes(kind):
    """Those that the class's own `__init__` sets."""
    code = getattr(vars(kind).get("__init__"), "__code__", None)
    return [step.argval for step in dis.get_instructions(code) if step.opname == "STORE_ATTR"] if code else []


def members(kind):
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("deap_cells"):
            names = [*vars(base), *vars(base).get("__annotations__", ()), *attributes(base)]
            yield from (name for name in names if name[0] != "_")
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
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        app.run(["list", "--json"])
    listing = json.loads(printed.getvalue())
    for algorithm in listing["algorithms"]:
        yield f"algorithm {algorithm['name']}", [f"*{option}=" for option in algorithm["options"]]
    for objective in listing["objectives"]:
        yield f"objective {objective['name']}", []


def surface():
    return dict([*python_surface(), *command_surface()])


if __name__ == "__main__":
    lines = (f" {json.dumps(name)}: {json.dumps(items)}" for name, items in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
