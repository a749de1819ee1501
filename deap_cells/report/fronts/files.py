"""A front in each format, and each of its points as a result."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from deap_cells.model.checks import check_type
from deap_cells.model.errors import InputError
from deap_cells.report.designs.files import ResultReport
from deap_cells.report.formats import Report
from deap_cells.report.fronts.terminal import print_front
from deap_cells.solving.fronts.document import front_document
from deap_cells.solving.fronts.front import Front
from deap_cells.storage.files import StrPath, check_writable
from deap_cells.storage.workbook import Sheet


class FrontReport(Report):
    """Its points are saved too, if it is given a `folder` for them."""

    def __init__(
        self, front: Front, reference: Sequence[float] | None = None, folder: StrPath | None = None
    ) -> None:
        check_type("the front", front, Front, "what pareto returns")
        self._front, self._reference, self._folder, self.has_answer = (
            front,
            reference,
            folder,
            bool(front.points),
        )

    def document(self) -> dict[str, Any]:
        return front_document(self._front, self._reference)

    def table(self) -> Sheet:
        front, knee = self._front, self._front.knee
        rows = [(index + 1, *point, int(index == knee)) for index, point in enumerate(front.points)]
        return ["point", *front.objectives, "knee"], rows

    def page(self) -> str:
        from deap_cells.report.fronts.page import front_page

        return front_page(self._front)

    def figure(self) -> Any:
        from deap_cells.report.fronts.plot import front_figure

        return front_figure(self._front)

    def print(self) -> None:
        print_front(self._front, self._reference)

    def write_more(self) -> None:
        for number, result in enumerate(self._front.results if self._folder else (), 1):
            ResultReport(result).write(Path(self._folder or "", f"point-{number}.json"))


def write_front(front: Front, path: StrPath, reference: Sequence[float] | None = None) -> None:
    """Write `front` to `path`, as `.html`, `.json`, `.csv`, `.png` or `.svg`.

    `reference` is the point of the hypervolume.
    """
    FrontReport(front, reference).write(path)


def prepare_folder(folder: StrPath) -> None:
    """Make the folder for a front's points. Points of two fronts must not mix in it."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    if any(Path(folder).glob("point-*.json")):
        raise InputError(f"{folder}: already holds the points of a front; choose another folder")
    check_writable(Path(folder, "point-1.json"))
