"""The options that commands share."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer


def flag(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


TimeLimit = Annotated[float | None, flag("S", "Stop after this many seconds.")]
Generations = Annotated[int | None, flag("N", "Stop after this many generations.")]
Evaluations = Annotated[int | None, flag("N", "Stop after this many evaluations.")]
Patience = Annotated[int | None, flag("N", "Stop after this many generations with no gain.")]
Target = Annotated[float | None, flag("X", "Stop once the objective is this good.")]
Workers = Annotated[int | None, flag("N", "Cores to use. [default: all available]")]
MinSize = Annotated[
    int | None, flag("N", "For efficacy: the fewest machines, and parts, in a cell. [default: 1]")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
ObjectiveName = Annotated[
    str | None,
    flag("NAME", "What to minimise: one that `list` shows, or module:function. [default: total_cost]"),
]


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Replace each parameter of a command that is a dataclass with one option for each of its fields."""
    given = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: it.annotation for name, it in given.items() if dataclasses.is_dataclass(it.annotation)
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def expanded(**arguments: Any) -> None:
        for name, group in groups.items():
            options = group(**{field: arguments.pop(field) for field in fields[name]})
            arguments[name] = options.with_saved() if hasattr(options, "with_saved") else options
        command(**arguments)

    own = [item for name, item in given.items() if name not in groups]
    shared = [item for parameters in fields.values() for item in parameters.values()]
    parameters = [item.replace(kind=item.KEYWORD_ONLY) for item in (*own, *shared)]
    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {item.name: item.annotation for item in parameters}
    return expanded
