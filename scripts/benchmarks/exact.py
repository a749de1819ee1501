"""Measure the lower bound, and how promptly `exact` obeys a time limit and Ctrl-C. Prints Markdown."""

import os
import signal
import threading
import time

from deap_cells import Instance, read
from deap_cells.bounds.cheap import lower_bound
from deap_cells.exact.solver import solve_exact
from deap_cells.io.bundled import reference_costs
from deap_cells.model.arrays import plan_arrays
from deap_cells.model.result import Interrupted
from deap_cells.study.generator import generate


def bound_row(instance: Instance, reference: float | None) -> str:
    plan_arrays(instance)  # Every search builds these anyway.
    started = time.process_time()
    bound = lower_bound(instance)
    milliseconds = 1000 * (time.process_time() - started)
    share = f"{bound / reference:.1%}" if reference else ""
    return f"| `{instance.name}` | {bound:,.0f} | {share} | {milliseconds:.0f} |"


def overrun(instance: Instance, time_limit: float) -> float:
    started = time.monotonic()
    solve_exact(instance, time_limit=time_limit)
    return time.monotonic() - started - time_limit


def delay_after_ctrl_c(instance: Instance, after: float) -> float:
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    started = time.monotonic()
    timer.start()
    try:
        solve_exact(instance)
    except Interrupted:
        return time.monotonic() - started - after
    timer.cancel()
    raise RuntimeError(f"{instance.name} was solved before the interruption")


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    print("| Shop | Bound | Share of the reference cost | ms |\n|---|--:|--:|--:|")
    for name, reference in reference_costs().items():
        print(bound_row(read(name), reference))
    print(bound_row(generate(10_000, cells=200), None))
    print("\n| Shop | Past a 1 s limit (s) | After Ctrl-C (s) |\n|---|--:|--:|")
    for name in ("family-30", "family-120", "tight-1000"):
        print(f"| `{name}` | {overrun(read(name), 1):.2f} | {delay_after_ctrl_c(read(name), 2):.2f} |")


if __name__ == "__main__":
    main()
