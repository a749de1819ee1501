"""Write a study in the format that the file's extension names, or all of it into a folder."""

import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from deap_cells.model.errors import InputError
from deap_cells.report.comparison.tables import as_latex, as_markdown
from deap_cells.storage import documents
from deap_cells.storage.csv_text import write_csv
from deap_cells.storage.files import StrPath, check_extension, check_writable, write_text
from deap_cells.study.comparison.study import Study

VERSION = 1

_FRAMES = ("summary", "tests", "ranks", "runs", "convergence")
_IN_FOLDER = (
    *(f"{name}.csv" for name in _FRAMES),
    "study.json",
    "study.md",
    "study.tex",
    "study.png",
    "study.svg",
)


def write_study(study: Study, path: StrPath) -> None:
    """Write `study` to `path`, as `.csv` (the summary), `.json`, `.md`, `.tex`, `.png` or `.svg`.

    A path with no extension is a folder, which gets all of these, and a CSV file for each frame.
    """
    check_study_output(path)
    if not _is_folder(path):
        _WRITERS[Path(path).suffix.lower()](study, path)
        return
    Path(path).mkdir(exist_ok=True)
    for file in study_files(path):
        if file.stem in _FRAMES:
            _write_frame(getattr(study, file.stem), file)
        else:
            _WRITERS[file.suffix](study, file)


def study_files(path: StrPath) -> list[Path]:
    """What `write_study` would write."""
    return [Path(path, name) for name in _IN_FOLDER] if _is_folder(path) else [Path(path)]


def check_study_output(path: StrPath) -> None:
    """Refuse an unknown extension, or a path that cannot be written. Change nothing."""
    if os.path.isdir(path):
        for file in study_files(path):
            check_writable(file)
        return
    if _is_folder(path) and os.path.lexists(path):
        raise InputError(f"{path}: is a file, but a path with no extension names a folder")
    if not _is_folder(path):
        check_extension(path, [*_WRITERS, "or none for a folder"])
    check_writable(path)


def study_document(study: Study) -> dict[str, Any]:
    """The study as JSON holds it. What is infinite or missing in a frame is null."""
    return {
        "version": VERSION,
        "instances": list(study.instances),
        "algorithms": study.algorithms,
        "objective": study.objective,
        "seeds": study.seeds,
        "budget": study.budget,
        "unit": study.unit,
        "target_gap": study.target_gap,
        "best_known": study.best_known,
        "friedman_p": study.friedman_p,
        "notes": study.notes,
        **{name: _records(getattr(study, name)) for name in _FRAMES},
    }


def _is_folder(path: StrPath) -> bool:
    return os.path.isdir(path) or not Path(path).suffix


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {name: None if isinstance(it, float) and not math.isfinite(it) else it for name, it in row.items()}
        for row in frame.to_dict("records")
    ]


def _write_frame(frame: pd.DataFrame, path: StrPath) -> None:
    """Infinity is spelt out, because whoever reads a blank drops it from a mean."""
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    write_csv(path, list(frame.columns), rows)


def _write_picture(study: Study, path: StrPath) -> None:
    from deap_cells.report.comparison.plots import plot_study
    from deap_cells.report.figures import save_figure

    save_figure(plot_study(study), path)


_WRITERS: dict[str, Callable[[Study, StrPath], None]] = {
    ".csv": lambda study, path: _write_frame(study.summary, path),
    ".json": lambda study, path: write_text(path, documents.render(study_document(study)) + "\n"),
    ".md": lambda study, path: write_text(path, as_markdown(study)),
    ".tex": lambda study, path: write_text(path, as_latex(study)),
    ".png": _write_picture,
    ".svg": _write_picture,
}
