"""A study's picture: for each instance, convergence curves beside box plots of the final costs.

For fronts, each algorithm's median front comes first.
"""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from deap_cells.model.arrays import Floats
from deap_cells.model.checks import check_type
from deap_cells.model.wording import amount
from deap_cells.report.figures import INK, MUTED, PALETTE, new_figure
from deap_cells.report.wording import shortened
from deap_cells.study.fronts import median_attainment
from deap_cells.study.report.tables import measure_of
from deap_cells.study.statistics import quantiles
from deap_cells.study.study import Study
from deap_cells.study.trial import Key

_COLOURS = (*PALETTE, "#1fa3b8", "#d1609b")
_BEST_KNOWN: dict[str, Any] = {"color": INK, "linestyle": ":", "linewidth": 0.8}
_MOMENTS = 400
_LONGEST_LABEL = 32

Styles = dict[str, dict[str, Any]]


def plot_study(study: Study) -> Figure:
    """A matplotlib figure with a row for each instance of `study`."""
    check_type("the study", study, Study, "what compare returns")
    styles = _styles(study)
    height = max(3.2, 1 + 0.25 * len(styles))
    inches, widths = (14, (3, 3, 2)) if study.objectives else (10, (3, 2))
    with new_figure(inches, 0.6 + height * len(study.instances)) as figure:
        grid = figure.subplots(len(study.instances), len(widths), squeeze=False, width_ratios=widths)
        for name, (*first, left, right) in zip(study.instances, grid, strict=True):
            for axes in first:
                _draw_attainment(axes, study, name, styles)
            _draw_convergence(left, study, name, styles)
            _draw_boxes(right, study, name, styles)
            if (best := study.best_known[name]) is not None:
                for draw in (left.axhline, right.axvline):
                    draw(best, **_BEST_KNOWN)
        handles = [Line2D([], [], **style) for style in (*styles.values(), _BEST_KNOWN)]
        labels = [*(shortened(label, _LONGEST_LABEL) for label in styles), "best known"]
        columns = max(1, 120 // (max(map(len, labels)) + 8))
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
    return figure


def draw_study(axes: Axes, study: Study) -> None:
    """The curves of its first instance, or for fronts its median fronts."""
    styles, draw = _styles(study), _draw_attainment if study.objectives else _draw_convergence
    draw(axes, study, next(iter(study.instances)), styles)
    labels = [shortened(label, _LONGEST_LABEL) for label in styles]
    axes.legend([Line2D([], [], **style) for style in styles.values()], labels)


def _styles(study: Study) -> Styles:
    looks = cycle(
        {"color": colour, "linestyle": dashes} for dashes in ("-", "--", ":") for colour in _COLOURS
    )
    return dict(zip(study.algorithms, looks, strict=False))


def best_so_far(steps: pd.DataFrame, unit: str, moments: Floats) -> Floats:
    """One run's cost at each moment: infinite until its first feasible design."""
    costs = np.array([np.inf, *steps.cost])
    return costs[np.searchsorted(steps[unit].to_numpy(float), moments, side="right")]


def _draw_attainment(axes: Axes, study: Study, name: str, styles: Styles) -> None:
    """Of the first two objectives."""
    runs, points = (frame[frame.instance == name] for frame in (study.runs, study.points))
    pair = list(points.columns[len(Key._fields) :][:2])
    for label, seeds in runs.groupby("algorithm").seed:
        own = points[points.algorithm == label]
        corners = median_attainment([own.loc[own.seed == seed, pair].to_numpy(float) for seed in seeds])
        axes.step(*corners.T, where="post", linewidth=1.4, marker=".", markersize=4, **styles[label])
    axes.set(title=f"{shortened(name)}: what half of the runs reach", xlabel=pair[0], ylabel=pair[1])
    axes.xaxis.set_major_locator(MaxNLocator(5))
    for axis in (axes.xaxis, axes.yaxis):
        _show_costs(axis, not points.empty)


def _draw_convergence(axes: Axes, study: Study, name: str, styles: Styles) -> None:
    runs, steps = (frame[frame.instance == name] for frame in (study.runs, study.convergence))
    end = max(runs[study.unit], default=0) or 1
    moments = np.linspace(0, end, _MOMENTS + 1)
    steps = steps.assign(cost=study.sign * steps.cost)
    for label, seeds in runs.groupby("algorithm").seed:
        own = steps[steps.algorithm == label]
        curves = [best_so_far(own[own.seed == seed], study.unit, moments) for seed in seeds]
        lower, median, upper = study.sign * np.ma.masked_invalid(quantiles(curves, [0.25, 0.5, 0.75]))
        axes.fill_between(moments, lower, upper, step="post", color=styles[label]["color"], alpha=0.15, lw=0)
        axes.step(moments, median, where="post", linewidth=1.4, **styles[label])
    axes.set_title(f"{shortened(name)}: median and quartiles")
    axes.set(xlabel=study.unit.capitalize(), ylabel=f"Best {measure_of(study)} so far", xlim=(0, end))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=study.unit != "seconds"))
    _show_costs(axes.yaxis, study.best_known[name] is not None)


def _draw_boxes(axes: Axes, study: Study, name: str, styles: Styles) -> None:
    runs, ranked = (frame[frame.instance == name] for frame in (study.runs, study.summary))
    labels = []
    for position, row in enumerate(ranked.itertuples()):
        colour = styles[row.algorithm]["color"]
        costs = runs.cost[runs.algorithm == row.algorithm].dropna()
        axes.boxplot(
            costs,
            positions=[position],
            orientation="horizontal",
            widths=0.6,
            patch_artist=True,
            boxprops={"facecolor": (colour, 0.25), "edgecolor": colour},
            medianprops={"color": colour, "linewidth": 2},
            whiskerprops={"color": colour},
            capprops={"color": colour},
            flierprops={"markeredgecolor": MUTED, "markersize": 3},
        )
        failed = f" ({row.failures} of {row.runs} failed)" if row.failures else ""
        labels.append(shortened(row.algorithm, _LONGEST_LABEL) + failed)
    axes.set_yticks(range(len(labels)), labels, color=INK)
    axes.set(title=f"Final {measure_of(study)} of feasible runs", ylim=(max(1, len(labels)) - 0.5, -0.5))
    axes.xaxis.set_major_locator(MaxNLocator(4))
    _show_costs(axes.xaxis, study.best_known[name] is not None)


def _show_costs(axis: Any, any_known: bool) -> None:
    axis.grid(True)
    axis.set_major_formatter(FuncFormatter(lambda cost, _: amount(cost) if any_known else ""))
