"""Write whatever a search returned."""

from typing import Any

from deap_cells.grouping.model import Grouping
from deap_cells.grouping.report import GroupingReport
from deap_cells.model.checks import check_type
from deap_cells.model.design import Design
from deap_cells.model.result import Result
from deap_cells.report.designs.files import ResultReport
from deap_cells.report.fronts.files import FrontReport
from deap_cells.solving.fronts.front import Front
from deap_cells.solving.sweeps.sweep import Sweep
from deap_cells.storage.files import StrPath

_REPORTS: dict[Any, Any] = {
    Result | Sweep | Design: ResultReport,
    Front: FrontReport,
    Grouping: GroupingReport,
}


def report_of(outcome: object) -> Any:
    check_type(
        "the outcome",
        outcome,
        tuple(_REPORTS),
        "a Result, Design, Front or Grouping; a Study has write_study",
    )
    return next(report(outcome) for kind, report in _REPORTS.items() if isinstance(outcome, kind))


def write_report(outcome: Result | Sweep | Design | Front | Grouping, path: StrPath) -> None:
    """Write `outcome`, a result, design, front or grouping, to `path`.

    The extension is `.json`, `.csv`, `.html`, `.png`, `.svg` or, but for a front, `.xlsx`.
    """
    report_of(outcome).write(path)
