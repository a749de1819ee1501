"""The command table, and the exit statuses."""

import importlib
import os
import signal
import sys
from collections.abc import Sequence

import typer

from deap_cells import __version__
from deap_cells.cli.streams import BAD_INPUT, INTERRUPTED, warn
from deap_cells.model.errors import InputError

# Each module has a function `command`, and imports what is heavy inside it.
COMMANDS = {
    "solve": "solve",
    "evaluate": "evaluate",
    "check": "check",
    "convert": "convert",
    "report": "report",
    "compare": "compare",
    "pareto": "pareto",
    "generate": "generate",
    "list": "listing",
}


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"deap-cells {__version__}")
        raise typer.Exit


def _options(
    version: bool = typer.Option(False, "--version", callback=_print_version, help="Print the version."),
) -> None:
    """Design independent manufacturing cells."""


def _build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_options)
    for name, module in COMMANDS.items():
        app.command(name)(importlib.import_module(f"deap_cells.cli.{module}").command)
    return app


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status. SIGTERM acts as Ctrl-C."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _build_app()(arguments, prog_name="deap-cells")
    except SystemExit as stop:
        return int(stop.code or 0)
    except InputError as error:
        warn(f"Error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0


def main() -> None:
    status = run()
    try:
        sys.stdout.flush()
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
