"""The command table, and the exit statuses."""

import errno
import gc
import importlib
import sys
import warnings
from collections.abc import Sequence

import typer

from deap_cells import __version__
from deap_cells.cli.signals import stopping_on_signals
from deap_cells.cli.streams import BAD_INPUT, INTERRUPTED, show_warning, warn
from deap_cells.model.errors import InputError
from deap_cells.search.plugins import described, is_from_plugin
from deap_cells.storage.standard_output import discard, print_text

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
# Each module has a function `command`, and imports what is heavy inside it.
COMMANDS = {
    "solve": "solve",
    "serve": "serve",
    "layout": "layout",
    "group": "group",
    "evaluate": "evaluate",
    "check": "check",
    "convert": "convert",
    "report": "report",
    "compare": "compare",
    "pareto": "pareto",
    "generate": "generate",
    "compile": "compiling",
    "list": "listing",
}


def _print_version(wanted: bool) -> None:
    if wanted:
        print_text(f"deap-cells {__version__}")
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
    """Run one command, and return its exit status."""
    try:
        with stopping_on_signals(), warnings.catch_warnings():
            warnings.showwarning = show_warning
            _build_app()(arguments, prog_name="deap-cells")
    except SystemExit as stop:
        if isinstance(stop.code, int | None):
            return stop.code or 0
        warn(f"Error: {stop.code}")  # A user's function gave `sys.exit` a message.
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:  # As when typer prints the help.
            discard(sys.stdout)
            warn(f"Error: cannot write: {error.strerror}")
        elif isinstance(error, InputError) or is_from_plugin(error):
            warn(f"Error: {described(error)}")
        else:
            raise
        return BAD_INPUT
    return 0


def main() -> None:
    # The collector would scan a large shop again and again, and once more at the exit.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = run()
    gc.freeze()
    sys.exit(status)
