"""Write a result or a sweep in the format that the file's extension names."""

import importlib
import os
from collections.abc import Collection, Iterable
from pathlib import Path

from deap_cells.io.result_json import result_document
from deap_cells.model.errors import InputError, located, unknown_name
from deap_cells.model.result import Result
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, check_writable, write_text
from deap_cells.study.sweeps.sweep import Sweep, sweep_document

# Each is (module, function), and loads only when used. It takes (result, sweep or None, path).
WRITERS = {
    ".json": ("files", "write_json"),
    ".csv": ("sheets", "write_assignments"),
    ".xlsx": ("sheets", "write_sheets"),
    ".html": ("page", "write_page"),
    ".png": ("plots", "write_plot"),
    ".svg": ("plots", "write_plot"),
}


def check_output(
    path: StrPath, *, inputs: Iterable[StrPath] = (), extensions: Collection[str] = WRITERS
) -> None:
    """Refuse an unknown extension, a path that cannot be written, or one of `inputs`. Change nothing."""
    extension = Path(path).suffix.lower()
    if extension not in extensions:
        with located(path):
            raise unknown_name("extension", extension, extensions)
    check_writable(path)
    if os.path.exists(path) and any(os.path.exists(name) and os.path.samefile(name, path) for name in inputs):
        raise InputError(f"{path}: is also an input, which would be lost; choose another name")


def write_report(outcome: Result | Sweep, path: StrPath) -> None:
    """Write `.json`, `.csv`, `.xlsx`, `.html`, `.png` or `.svg`. A sweep's report details its best result."""
    check_output(path)
    module, function = WRITERS[Path(path).suffix.lower()]
    write = getattr(importlib.import_module(f"deap_cells.report.designs.{module}"), function)
    if isinstance(outcome, Sweep):
        write(outcome.best, outcome, path)
    else:
        write(outcome, None, path)


def write_json(result: Result, sweep: Sweep | None, path: StrPath) -> None:
    document = sweep_document(sweep) if sweep else result_document(result)
    write_text(path, documents.render(document) + "\n")
