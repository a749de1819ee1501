"""A front as a scatter of two objectives, or as parallel coordinates of more."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from deap_cells.model.wording import amount, counted
from deap_cells.report.figures import AMBER, BLUE, MUTED, new_figure
from deap_cells.report.wording import shortened
from deap_cells.solving.fronts.front import Front


def front_figure(front: Front, titled: bool = True) -> Figure:
    """Without its title it is smaller, to stay legible on a page at any width."""
    with new_figure(*((7, 4.2) if titled else (5.2, 3.3))) as figure:
        draw_front(axes := figure.subplots(), front, titled)
        if legend := axes.get_legend():
            legend.remove()
            figure.legend(loc="outside upper right")
    return figure


def draw_front(axes: Axes, front: Front, titled: bool = True) -> None:
    size = counted(len(front), "design") if front.points else "no feasible design"
    axes.set_title(f"{shortened(front.instance.name, 60)}: {size}" if titled else "")
    if front.knee is None:
        axes.set_axis_off()
        return
    draw = _scatter if len(front.objectives) == 2 else _parallel_coordinates
    draw(axes, np.array(front.points), [name.replace("_", " ") for name in front.objectives], front.knee)
    axes.legend()


def _scatter(axes: Axes, points: np.ndarray, names: list[str], knee: int) -> None:
    axes.step(*points.T, where="post", color=BLUE, linewidth=0.6, marker="o", markersize=3.5)
    axes.plot(*points[knee], "o", color=AMBER, markersize=9, label=f"knee: point {knee + 1}")
    axes.set(xlabel=names[0], ylabel=names[1])
    axes.grid()
    axes.locator_params(axis="x", nbins=6)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: amount(value)))


def _parallel_coordinates(axes: Axes, points: np.ndarray, names: list[str], knee: int) -> None:
    least, most = points.min(axis=0), points.max(axis=0)
    heights = (points - least) / np.where(most > least, most - least, np.inf)
    axes.plot(heights.T, color=BLUE, linewidth=0.8, alpha=max(0.1, min(0.8, 15 / len(points))))
    axes.plot(heights[knee], color=AMBER, linewidth=2.5, marker="o", label=f"knee: point {knee + 1}")
    for position in range(len(names)):
        axes.vlines(position, 0, 1, color=MUTED, linewidth=1)
        axes.text(position, -0.03, amount(least[position]), ha="center", va="top")
        axes.text(position, 1.03, amount(most[position]), ha="center", va="bottom")
    axes.set_xticks(range(len(names)), [name.replace(" ", "\n") for name in names])
    axes.set(yticks=[], ylim=(-0.1, 1.1), xlim=(-0.2, len(names) - 0.8), ylabel="lower is better")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
