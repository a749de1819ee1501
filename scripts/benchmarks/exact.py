"""Measure the bounds and proofs, and how promptly `exact` stops. Rewrites their tables. Takes 35 minutes."""

import os
import signal
import threading
import time
from unittest.mock import patch

from best_costs import best_cost
from contestants import CORES, cost_at, run
from doc_tables import DOCS, markdown_table, replace_block
from solvers import SEEDS

from deap_cells import Instance, Interrupted, generate, lower_bound, read, solve
from deap_cells.exact.solver import solve_exact

TIME_LIMITS = {
    **dict.fromkeys(("family-30", "tight-30", "moves-30", "owned-30"), 120),
    **dict.fromkeys(("family-60", "mixed-60", "tight-60", "family-120", "tight-120"), 30),
    **dict.fromkeys(("moves-120", "owned-120"), 120),
    "mixed-250": 60,
}
TOO_LARGE = ("tight-250", "family-500", "family-1000", "tight-1000")
# Parts, cells and kind.
SMALL = [(18, 3, "tight"), (22, 3, "mixed"), (26, 3, "family"), (32, 8, "family"), (40, 2, "family")]
SMALL += [(18, 3, "moves"), (18, 3, "owned"), (20, 3, "skewed")]
SMALL_SECONDS = 8


def standing(bound: float, cost: float, seconds: float, best: float) -> str:
    return f"proved in {seconds:.1f} s" if bound >= cost else f"{min(bound / best, 0.999):.1%}"


def weakest(name: str, seconds: float) -> str:
    outcomes = [run("exact", name, seconds, seed) for seed in SEEDS]
    worst = min(outcomes, key=lambda it: (it["bound"], -it["seconds"]))
    return standing(worst["bound"], cost_at(worst), worst["seconds"], best_cost(name))


def bounds_table() -> str:
    rows = []
    for name in (*TIME_LIMITS, *TOO_LARGE):
        seconds = TIME_LIMITS.get(name, "")
        reached, best = seconds and weakest(name, seconds), best_cost(name)
        rows.append([f"`{name}`", f"{best:,.0f}", f"{lower_bound(read(name)) / best:.1%}", seconds, reached])
    header = ["Shop", "Best known", "Cheap bound", "Time limit (s)", "`exact`, worst seed"]
    return markdown_table(header, rows)


def methods_table() -> str:
    rows = []
    for parts, cells, kind in SMALL:
        shop = generate(parts, kind=kind, cells=cells, machines=16, seed=1)
        row = [f"{parts} parts in {cells} cells, `{kind}`"]
        start = solve(shop, generations=20, seed=1).design
        for partitions in (False, True):
            with patch("deap_cells.exact.solver.pays_to_partition", return_value=partitions):
                result = solve_exact(shop, start=start, time_limit=SMALL_SECONDS, workers=CORES)
            row.append(standing(result.lower_bound, result.total_cost, result.seconds, start.total_cost))
        rows.append(row)
    return markdown_table(["Generated shop", "Compact programme", "Branch and price"], rows)


def overrun(instance: Instance, time_limit: float) -> float:
    started = time.monotonic()
    solve(instance, "exact", time_limit=time_limit)
    return time.monotonic() - started - time_limit


def delay_after_ctrl_c(instance: Instance, after: float) -> float:
    start = solve(instance, generations=3).design
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    started = time.monotonic()
    timer.start()
    try:
        solve_exact(instance, start=start, workers=CORES)
    except Interrupted:
        return time.monotonic() - started - after
    timer.cancel()
    raise RuntimeError(f"{instance.name} was solved before the interruption")


def promptness_table() -> str:
    rows = [
        [f"`{name}`", f"{overrun(read(name), 2):.2f}", f"{delay_after_ctrl_c(read(name), 2):.2f}"]
        for name in ("tight-30", "mixed-250", "tight-1000")
    ]
    return markdown_table(["Shop", "Past a 2 s limit (s)", "After Ctrl-C (s)"], rows)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for block, table in (
        ("methods", methods_table),
        ("promptness", promptness_table),
        ("bounds", bounds_table),
    ):
        replace_block(DOCS / "exact.md", block, table())
