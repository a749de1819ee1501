"""The options that say how to read a shop, shared by every command that takes an INSTANCE."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import typer

from deap_cells.model.instance import Instance

InstanceArgument = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A file, or a bundled instance such as moon-yi-15.")
]


@dataclass(frozen=True)
class ShopOptions:
    cells: Annotated[str | None, typer.Option(metavar="N", help="Number of cells.")] = None

    def load(self, source: str) -> Instance:
        """Read a shop, and say on standard error how it was understood."""
        from deap_cells.io.formats import read

        instance = read(source)
        return instance.replace(cells=int(self.cells)) if self.cells else instance


def with_shop_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's parameter `shop` with one option for each field of ShopOptions."""
    shared = inspect.signature(ShopOptions).parameters
    own = [item for item in inspect.signature(command).parameters.values() if item.name != "shop"]

    @functools.wraps(command)
    def expanded(**arguments: object) -> None:
        options = {name: arguments.pop(name) for name in shared}
        command(shop=ShopOptions(**options), **arguments)  # type: ignore[arg-type]

    parameters = [item.replace(kind=item.KEYWORD_ONLY) for item in (*own, *shared.values())]
    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {item.name: item.annotation for item in parameters}
    return expanded
