"""A grouping in each format. `evaluate` reads the data back."""

from typing import Any

from deap_cells.grouping import summary
from deap_cells.grouping.files import grouping_document
from deap_cells.grouping.model import COLUMNS, Grouping, rows_of
from deap_cells.grouping.terminal import print_grouping
from deap_cells.model.wording import counted
from deap_cells.report.designs import matrix
from deap_cells.report.designs.sheets import assumptions_sheet
from deap_cells.report.designs.summary import run_facts
from deap_cells.report.formats import Report
from deap_cells.report.wording import shortened
from deap_cells.storage.workbook import Sheet


class GroupingReport(Report):
    def __init__(self, grouping: Grouping) -> None:
        self._grouping, self._shop, self._verdict = grouping, grouping.instance, summary.verdict(grouping)

    def document(self) -> dict[str, Any]:
        return grouping_document(self._grouping)

    def table(self) -> Sheet:
        return COLUMNS, rows_of(self._grouping)

    def sheets(self) -> dict[str, Sheet]:
        grouping = self._grouping
        facts = [("Shop", self._shop.name), ("Verdict", self._verdict), ("Efficacy", grouping.efficacy)]
        rules = [("Rules", str(grouping.rules))] if grouping.rules else []
        return {
            "Summary": (("Item", "Value"), [*facts, *summary.counts(grouping), *rules, *run_facts(grouping)]),
            "Assignments": (("Part", "Plan", "Cell"), grouping.assignments),
            "Machines": (("Machine", "Cell"), grouping.machines),
            **assumptions_sheet(self._shop),
        }

    def page(self) -> str:
        from deap_cells.report.html import rendered_page

        modules = {"summary": summary, "matrix": matrix, "run_facts": run_facts}
        return rendered_page("grouping/grouping.html", grouping=self._grouping, shop=self._shop, **modules)

    def figure(self) -> Any:
        from deap_cells.report.designs.plots import matrix_figure

        grouping = self._grouping
        heading = (
            f"{shortened(self._shop.name)}: efficacy {grouping.efficacy:.4f}\n{self._verdict}. "
            f"{counted(grouping.exceptional_elements, 'exceptional element')}, "
            f"{counted(grouping.voids, 'void')}"
        )
        title = f"In {counted(len(grouping.groups), 'cell')}"
        return matrix_figure(*summary.matrices(grouping), heading, title, summary.LEGEND)

    def print(self) -> None:
        print_grouping(self._grouping)
