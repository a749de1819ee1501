import base64
import re

import pytest
from matplotlib.figure import Figure

from deap_cells import Design, InputError, compare, group, pareto, read, solve

NAME = "<script>$\\nope$"
PLAIN = read("moon-yi-7")
SHOP = PLAIN.replace(name=NAME, parts=[PLAIN.parts[0].replace(id=NAME), *PLAIN.parts[1:]])
HOPELESS = SHOP.replace(max_parts_per_cell=1)
BUDGET = {"generations": 1, "seed": 1}
COSTS = ["processing_cost", "machine_cost"]


@pytest.mark.parametrize(
    ("make", "text", "rows"),
    [
        (lambda: SHOP, "capacity", sum(len(plan.operations) for it in SHOP.parts for plan in it.plans)),
        (lambda: solve(SHOP, **BUDGET), "script", 7),
        (lambda: solve(HOPELESS), "infeasible", 0),
        (lambda: Design(SHOP, [1] * 7), "above its limit", 7),
        (lambda: group(SHOP, **BUDGET), "machines", 7 + len(SHOP.machines)),
        (lambda: pareto(SHOP, algorithm="exact"), "machine_cost", None),
        (lambda: pareto(HOPELESS), "0 points", 0),
        (lambda: compare(SHOP, "paper,random", seeds=2, generations=1), "Too few seeds", 4),
        (
            lambda: compare([SHOP, PLAIN], "plain_nsga2", objectives=COSTS, seeds=1, generations=1),
            "plain_nsga2",
            2,
        ),
    ],
)
def test_each_has_a_table_a_picture_and_a_frame(make, text, rows):
    shown, figure = make(), Figure()
    page = shown._repr_html_()
    assert text in page and text in str(shown) and "<script>" not in page
    assert base64.b64decode(re.search(r'base64,([^"]*)', page)[1]).startswith(b"\x89PNG")
    assert len(shown.to_frame()) == (len(shown) if rows is None else rows)
    axes = figure.subplots()
    assert shown.plot(axes) is axes and axes.has_data() == ("<table" in page) == (rows != 0)
    figure.draw_without_rendering()  # It would fail on a name that was taken for mathematics.
    with pytest.raises(InputError, match="Axes"):
        shown.plot(figure)


@pytest.mark.parametrize(
    ("search", "last"),
    [
        (lambda: solve(PLAIN, "paper", generations=4, seed=1, progress=True), "generation 4"),
        (lambda: solve(PLAIN, progress=True), "generation"),
        (lambda: solve(PLAIN, "exact", progress=True), "generation"),
        (lambda: pareto(PLAIN, generations=2, progress=True), "generation 2"),
        (lambda: group(PLAIN, generations=2, progress=True), "generation 2"),
        (lambda: compare(PLAIN, "paper", seeds=3, generations=1, progress=True), "3 of 3 runs"),
    ],
)
def test_progress_true_shows_a_bar(search, last, capsys):
    search()
    out, err = capsys.readouterr()
    assert not out and "100%" in err.split("\r")[-1] and last in err.split("\r")[-1]
