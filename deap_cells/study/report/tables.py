"""A study's tables as text: for a terminal, as Markdown and as LaTeX."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from deap_cells.model.objectives import TOTAL_COST
from deap_cells.model.wording import amount, counted
from deap_cells.report.columns import aligned
from deap_cells.report.wording import percent
from deap_cells.study.fronts import REFERENCE
from deap_cells.study.statistics import ALPHA
from deap_cells.study.study import Study

_NONE = "-"
_HEADERS = ("Algorithm", "Rank", "Best", "Median", "IQR", "Gap", "Hits", "To hit", "Failed", "A12", "p")
_LATEX_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    # A row must not start with these, or the line break before it would read them.
    | {"[": "{[}", "*": "{*}"}
)
# An underscore inside a word, or a `<` before a number, means nothing in Markdown.
_MARKDOWN_SPECIALS = re.compile(r"[\\`*\[\]|&~$>]|<(?!\d)|(?<![^\W_])_|_(?![^\W_])|^[#+-](?=.)")


class TextTable(NamedTuple):
    """The first row holds the headers. The first column holds names, and the others numbers."""

    title: str
    rows: Sequence[Sequence[str]]


def as_text(study: Study) -> str:
    return _document(study, str, lambda table: "\n".join([table.title, *aligned(table.rows)]))


def as_markdown(study: Study) -> str:
    return _document(study, _markdown_text, _markdown_table)


def as_latex(study: Study) -> str:
    """A fragment for `\\input`, which needs no package."""
    return _document(study, _latex_text, _latex_table)


def measure_of(study: Study) -> str:
    return "cost" if study.measure == TOTAL_COST else study.measure


def budget_text(study: Study) -> str:
    limits = (
        f"{amount(limit)} {unit.removesuffix('s' * (limit == 1))}" for unit, limit in study.budget.items()
    )
    return " or ".join(limits)


def _document(study: Study, text: Callable[[str], str], table: Callable[[TextTable], str]) -> str:
    heading = f"{counted(len(study.seeds), 'seed')}, and {budget_text(study)} for each run."
    tables = (it for measure in study.measures for it in _tables(study.by(measure)))
    closing = (_legend(study), *study.notes)
    return "\n\n".join([text(heading), *map(table, tables), *map(text, closing)]) + "\n"


def _tables(study: Study) -> Iterator[TextTable]:
    show: Callable[[float], str] = "{:.4f}".format if study.objectives else amount
    tests = {(test.instance, test.first, test.second): test for test in study.tests.itertuples()}
    for name, ranked in study.summary.groupby("instance", sort=False):
        leader, best = ranked.algorithm.iloc[0], study.best_known[name]
        rows = [_row(row, tests.get((name, leader, row.algorithm)), show) for row in ranked.itertuples()]
        known = (
            "no feasible design is known" if best is None else f"best known {measure_of(study)} {show(best)}"
        )
        yield TextTable(f"{name}: {known}", [_HEADERS, *rows])
    if study.friedman_p is not None:
        test = "sign test" if len(study.algorithms) == 2 else "Friedman's test"
        means = [(row.algorithm, f"{row.mean_rank:.2f}") for row in study.ranks.itertuples()]
        by = f", by {study.measure}" if study.objectives else ""
        title = f"Across instances{by} ({test}: p {_p_value(study.friedman_p)})"
        yield TextTable(title, [("Algorithm", "Mean rank"), *means])


def _row(row: Any, test: Any, show: Callable[[float], str]) -> tuple[str, ...]:
    return (
        row.algorithm,
        f"{row.rank:g}",
        _finite(show, row.best),
        _finite(show, row.median),
        _finite(_roughly, row.iqr),
        _finite(percent, row.gap),
        percent(row.hit_rate),
        _finite(_roughly, row.time_to_target),
        str(row.failures),
        f"{test.a12:.2f}" if test else "",
        _p_value(test.p_holm) + ("*" if test.significant else " ") if test else "",
    )


def _finite(show: Callable[[float], str], value: float) -> str:
    return show(value) if math.isfinite(value) else _NONE


def _roughly(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def _legend(study: Study) -> str:
    target = f"came within {study.target_gap * 100:g}% of" if study.target_gap else "reached"
    gap = f"Gap: the median above the best known {measure_of(study)}."
    if study.objectives:
        gap = (
            f"Each of {study.objective} is scaled from 0 to 1 over an instance's fronts.\n"
            f"hypervolume: the volume that a front dominates, up to {REFERENCE}. More is better.\n"
            "igd_plus: its mean distance from the best points of all runs. Less is better.\n"
            "Gap: how far the median is from the best run."
        )
    return (
        f"{gap} Hits: runs that {target} it.\n"
        f"To hit: the {study.unit} that all runs spent, per hit.\n"
        "Failed: runs with no feasible design; they count as the worst.\n"
        "A12: the chance that a run of the top row is better than one of this row.\n"
        f"p: rank-sum test against the top row, with Holm's correction; * is below {ALPHA}."
    )


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIALS.sub(lambda found: "\\" + found[0], text)


def _markdown_table(table: TextTable) -> str:
    header, *rows = ([_markdown_text(cell.strip()) for cell in row] for row in table.rows)
    lines = (header, ["---", *["---:"] * (len(header) - 1)], *rows)
    return "\n".join(
        [f"**{_markdown_text(table.title.strip())}**", "", *(f"| {' | '.join(it)} |" for it in lines)]
    )


def _latex_text(text: str) -> str:
    return text.translate(_LATEX_ESCAPES)


def _latex_table(table: TextTable) -> str:
    header, *rows = (" & ".join(map(_latex_text, row)) + r" \\" for row in table.rows)
    return "\n".join(
        [
            r"\begin{table}[htbp]",
            r"\centering\footnotesize",
            rf"\caption{{{_latex_text(table.title)}}}",
            rf"\begin{{tabular}}{{l{'r' * (len(table.rows[0]) - 1)}}}",
            *(r"\hline", header, r"\hline", *rows, r"\hline"),
            r"\end{tabular}",
            r"\end{table}",
        ]
    )
