"""Write a study in the format that the file's extension names, or all of it into a folder."""

import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from deap_cells.model.checks import check_type
from deap_cells.model.errors import InputError
from deap_cells.report.formats import Report
from deap_cells.storage.csv_text import write_csv
from deap_cells.storage.files import StrPath, check_extension, check_path, check_writable
from deap_cells.storage.standard_output import print_text
from deap_cells.storage.workbook import Sheet
from deap_cells.study.fronts import IGD_PLUS
from deap_cells.study.report.tables import as_latex, as_markdown, as_text
from deap_cells.study.study import Study, found_runs

VERSION = 1

_RANKINGS = ("summary", "tests", "ranks")
_FRAMES = (*_RANKINGS, "runs", "convergence")
_OF_FRONTS = ("points", "scales", *(f"{IGD_PLUS}_{name}" for name in _RANKINGS))
_WHOLE = tuple(f"study.{it}" for it in ("json", "md", "tex", "png", "svg"))


def write_study(study: Study, path: StrPath) -> None:
    """Write `study` to `path`, as `.csv` (the summary), `.json`, `.md`, `.tex`, `.png` or `.svg`.

    A path with no extension is a folder, which gets all of these, and a CSV file for each frame.
    """
    StudyReport(study).write(path)


class StudyReport(Report):
    def __init__(self, study: Study) -> None:
        check_type("the study", study, Study, "what compare returns")
        self._study, self.has_answer = study, bool(study.runs.cost.notna().any())
        self._frames = {name: getattr(study, name) for name in _FRAMES}
        if study.objectives:
            rankings = (getattr(study.by(IGD_PLUS), name) for name in _RANKINGS)
            self._frames |= zip(_OF_FRONTS, (study.points, study.scales, *rankings), strict=True)

    def document(self) -> dict[str, Any]:
        """What is infinite or missing in a frame is null."""
        study = self._study
        names = (
            "algorithms",
            "objective",
            "seeds",
            "budget",
            "unit",
            "target_gap",
            "best_known",
            "friedman_p",
        )
        fronts = [run.key._asdict() | {"points": run.points, "trail": run.trail} for run in found_runs(study)]
        return {
            "version": VERSION,
            "instances": list(study.instances),
            **{name: getattr(study, name) for name in (*names, "notes")},
            **{name: _records(frame) for name, frame in self._frames.items()},
            **({"objectives": study.objectives, "fronts": fronts} if study.objectives else {}),
        }

    def table(self, name: str = "summary") -> Sheet:
        """Infinity is spelt out, because whoever reads a blank drops it from a mean."""
        frame = self._frames[name]
        return list(frame.columns), frame.astype(object).where(frame.notna(), None).itertuples(index=False)

    def markdown(self) -> str:
        return as_markdown(self._study)

    def latex(self) -> str:
        return as_latex(self._study)

    def figure(self) -> Any:
        from deap_cells.study.report.plots import plot_study

        return plot_study(self._study)

    def print(self) -> None:
        print_text(as_text(self._study).rstrip("\n"))

    @classmethod
    def check_output(cls, path: StrPath, inputs: Iterable[StrPath | None] = ()) -> None:
        if os.path.isdir(check_path(path)):
            for name in (*_WHOLE, *(f"{it}.csv" for it in (*_FRAMES, *_OF_FRONTS))):
                super().check_output(Path(path, name), inputs)
        elif Path(path).suffix:
            check_extension(path, [*cls.extensions(), "or none for a folder"])
            super().check_output(path, inputs)
        elif os.path.lexists(path):
            raise InputError(f"{path}: is a file, but a path with no extension names a folder")
        else:
            check_writable(path)

    def write(self, path: StrPath) -> None:
        self.check_output(path)
        if Path(path).suffix and not os.path.isdir(path):
            super().write(path)
            return
        Path(path).mkdir(exist_ok=True)
        for name in self._frames:
            write_csv(Path(path, f"{name}.csv"), *self.table(name))
        for name in _WHOLE:
            super().write(Path(path, name))


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {name: None if isinstance(it, float) and not math.isfinite(it) else it for name, it in row.items()}
        for row in frame.to_dict("records")
    ]
