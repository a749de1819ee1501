"""`deap-cells serve`: the workbench in a browser."""

import threading
from contextlib import closing
from importlib.util import find_spec
from typing import Annotated

import typer

from deap_cells.cli.options import flag, with_option_groups
from deap_cells.cli.shop import ShopOptions
from deap_cells.cli.streams import warn
from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError
from deap_cells.storage.standard_output import print_text


@with_option_groups
def command(
    shop: ShopOptions,
    sources: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help="A routing, and any lists beside it.")
    ] = None,
    port: Annotated[int, flag("N", "The port, on this machine alone. 0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    work: Annotated[str, flag("FILE", "Where the work is saved as it goes.")] = "deap-cells-work.db",
) -> None:
    """Open the workbench: read files, design cells and lay them out, in a browser."""
    if not all(map(find_spec, ("starlette", "uvicorn"))):
        raise InputError(
            'the workbench needs Starlette and uvicorn; in the checkout, run `pip install ".[serve]"`, '
            "or use `scripts/run serve`"
        )
    import webbrowser

    from deap_cells.io.settings_file import stated_settings
    from deap_cells.workbench.bench import Workbench
    from deap_cells.workbench.opening import Opening
    from deap_cells.workbench.server import listening, serve
    from deap_cells.workbench.store import WorkFile

    def announce(address: str) -> None:
        print_text(address)
        warn(f"The work is saved in {work} as it goes. Ctrl-C ends the workbench.")
        if not no_browser:  # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    check_count("--port", port, most=65535)
    opening = Opening(sources or (), stated_settings(shop.keywords() | {"cells": shop.cell_count()}))
    with listening(port) as listener, closing(Workbench(WorkFile(work))) as bench:
        opening.apply(bench)
        serve(bench, listener, announce)
