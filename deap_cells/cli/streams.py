"""What goes to standard output and standard error, and the exit statuses."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from deap_cells.io.notes import AssumptionWarning
from deap_cells.model.wording import printable
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath
from deap_cells.storage.standard_output import discard, print_text

BAD_INPUT = 2
NO_DESIGN = 3
INTERRUPTED = 130


def warn(message: str) -> None:
    """Say one line on standard error."""
    try:
        print(printable(message), file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def show_warning(message: Warning | str, category: type[Warning], *_place: Any, **_more: Any) -> None:
    """For `warnings.showwarning`: a plain line, with no source."""
    kind = "Assumed" if issubclass(category, AssumptionWarning) else "Warning"
    warn(f"{kind}: {' '.join(str(message).split())}")


@contextmanager
def announcing(path: StrPath) -> Iterator[None]:
    """Say that the block wrote `path`, and whether that replaced a file."""
    existed = os.path.exists(path)
    yield
    warn(f"Replaced {path}" if existed else f"Wrote {path}")


def print_json(document: Any) -> None:
    """Print the one JSON document of a `--json` run, in ASCII so that any terminal can carry it."""
    print_text(documents.render(document, ascii_only=True))
