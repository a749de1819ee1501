"""What goes to standard output and standard error, and the exit statuses."""

import sys
from typing import Any

from deap_cells.model.wording import printable
from deap_cells.storage import documents

BAD_INPUT = 2
NO_DESIGN = 3
INTERRUPTED = 130


def warn(message: str) -> None:
    """Say one line on standard error."""
    print(printable(message), file=sys.stderr, flush=True)


def print_json(document: Any) -> None:
    """Print the one JSON document of a `--json` run, in ASCII so that any terminal can carry it."""
    print(documents.render(document, ascii_only=True), flush=True)
