"""Write a grouping in the format that the file's extension names. `evaluate` reads the data back."""

from pathlib import Path

from deap_cells.io.groupings import grouping_document
from deap_cells.model.grouping import Grouping
from deap_cells.model.wording import counted
from deap_cells.report.designs import matrix
from deap_cells.report.designs.summary import run_facts
from deap_cells.report.groupings import summary
from deap_cells.report.wording import place_name, shortened
from deap_cells.storage import documents
from deap_cells.storage.csv_text import write_csv
from deap_cells.storage.files import StrPath, write_text
from deap_cells.storage.workbook import Sheet, write_workbook


def write_grouping(grouping: Grouping, path: StrPath) -> None:
    writers = {".json": _write_json, ".csv": _write_rows, ".xlsx": _write_sheets, ".html": _write_page}
    writers.get(Path(path).suffix.lower(), _write_picture)(grouping, path)


def _write_json(grouping: Grouping, path: StrPath) -> None:
    write_text(path, documents.render(grouping_document(grouping)) + "\n")


def _write_rows(grouping: Grouping, path: StrPath) -> None:
    parts = [(part, plan, None, cell) for part, plan, cell in grouping.assignments]
    write_csv(
        path, ("part", "plan", "machine", "cell"), [*parts, *((None, None, *it) for it in grouping.machines)]
    )


def _write_sheets(grouping: Grouping, path: StrPath) -> None:
    facts = [
        ("Shop", grouping.instance.name),
        ("Verdict", summary.verdict(grouping)),
        ("Efficacy", grouping.efficacy),
    ]
    rules = [("Rules", str(grouping.rules))] if grouping.rules else []
    sheets: dict[str, Sheet] = {
        "Summary": (("Item", "Value"), [*facts, *summary.counts(grouping), *rules, *run_facts(grouping)]),
        "Assignments": (("Part", "Plan", "Cell"), grouping.assignments),
        "Machines": (("Machine", "Cell"), grouping.machines),
    }
    if assumptions := grouping.instance.background.assumptions:
        sheets["Assumptions"] = (("Assumed in reading",), [(line,) for line in assumptions])
    write_workbook(path, sheets)


def _write_page(grouping: Grouping, path: StrPath) -> None:
    from deap_cells.report.html import write_html

    write_html(
        "grouping.html",
        path,
        grouping=grouping,
        shop=grouping.instance,
        cells=summary.cell_rows(grouping),
        verdict=summary.verdict(grouping),
        legend=summary.LEGEND,
        run_facts=run_facts(grouping),
        matrix=matrix,
        place_name=place_name,
    )


def _write_picture(grouping: Grouping, path: StrPath) -> None:
    from deap_cells.report.designs.plots import matrix_figure
    from deap_cells.report.figures import save_figure

    heading = (
        f"{shortened(grouping.instance.name)}: efficacy {grouping.efficacy:.4f}\n"
        f"{summary.verdict(grouping)}. "
        f"{counted(grouping.exceptional_elements, 'exceptional element')}, {counted(grouping.voids, 'void')}"
    )
    title = f"In {counted(len(grouping.groups), 'cell')}"
    save_figure(matrix_figure(*matrix.grouped(grouping), heading, title, summary.LEGEND), path)
