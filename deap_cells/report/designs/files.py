"""Write a result or a sweep in the format that the file's extension names."""

import importlib
from collections.abc import Collection, Iterable
from pathlib import Path

from deap_cells.io.result_json import result_document
from deap_cells.model.grouping import Grouping
from deap_cells.model.result import Result
from deap_cells.report.groupings.files import write_grouping
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, check_extension, check_not_input, check_writable, write_text
from deap_cells.study.sweeps.document import sweep_document
from deap_cells.study.sweeps.sweep import Sweep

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
    path: StrPath, *, inputs: Iterable[StrPath | None] = (), extensions: Collection[str] = WRITERS
) -> None:
    """Refuse an unknown extension, a path that cannot be written, or one of `inputs`. Change nothing."""
    check_extension(path, extensions)
    check_writable(path)
    check_not_input(path, inputs)


def write_report(outcome: Result | Sweep | Grouping, path: StrPath) -> None:
    """Write `outcome`, a result or a grouping, to `path`.

    The extension is `.json`, `.csv`, `.xlsx`, `.html`, `.png` or `.svg`.
    """
    check_output(path)
    if isinstance(outcome, Grouping):
        write_grouping(outcome, path)
        return
    module, function = WRITERS[Path(path).suffix.lower()]
    write = getattr(importlib.import_module(f"deap_cells.report.designs.{module}"), function)
    if isinstance(outcome, Sweep):
        write(outcome.overall, outcome, path)
    else:
        write(outcome, None, path)


def write_json(result: Result, sweep: Sweep | None, path: StrPath) -> None:
    document = sweep_document(sweep) if sweep else result_document(result)
    write_text(path, documents.render(document) + "\n")
