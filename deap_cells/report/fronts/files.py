"""Save a front, or each of its points."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from deap_cells.io.result_json import write_result_json
from deap_cells.model.errors import InputError
from deap_cells.report.designs.files import check_output
from deap_cells.storage import documents
from deap_cells.storage.csv_text import write_csv
from deap_cells.storage.files import StrPath, check_writable, write_text
from deap_cells.study.fronts.document import front_document
from deap_cells.study.fronts.front import Front

EXTENSIONS = (".html", ".json", ".csv", ".png", ".svg")


def check_front_output(path: StrPath, *, inputs: Iterable[StrPath | None] = ()) -> None:
    check_output(path, inputs=inputs, extensions=EXTENSIONS)


def write_front(front: Front, path: StrPath, reference: Sequence[float] | None = None) -> None:
    """Write `front` to `path`, as `.html`, `.json`, `.csv`, `.png` or `.svg`.

    `reference` is the point of the hypervolume.
    """
    check_front_output(path)
    extension = Path(path).suffix.lower()
    if extension == ".json":
        write_text(path, documents.render(front_document(front, reference)) + "\n")
    elif extension == ".html":
        from deap_cells.report.fronts.page import write_front_page

        write_front_page(front, path)
    elif extension == ".csv":
        knee = front.knee
        rows = [(index + 1, *point, int(index == knee)) for index, point in enumerate(front.points)]
        write_csv(path, ["point", *front.objectives, "knee"], rows)
    else:
        from deap_cells.report.figures import save_figure
        from deap_cells.report.fronts.plot import front_figure

        save_figure(front_figure(front), path)


def prepare_folder(folder: StrPath) -> None:
    """Make the folder for `write_points`. Points of two fronts must not mix in it."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    if any(Path(folder).glob("point-*.json")):
        raise InputError(f"{folder}: already holds the points of a front; choose another folder")
    check_writable(Path(folder, "point-1.json"))


def write_points(front: Front, folder: StrPath) -> None:
    for number, result in enumerate(front.results, 1):
        write_result_json(result, Path(folder, f"point-{number}.json"))
