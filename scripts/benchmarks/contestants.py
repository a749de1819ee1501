"""One run of one solver, in a process of its own. `run` starts it, and keeps its answer on disk.

The clock starts once the instance is read, the kernels are compiled and a peer's model is built.
"""

import json
import re
import subprocess
import sys
import time
import warnings
from pathlib import Path

from doc_tables import ROOT

import deap_cells

CORES = 2
RUNS = ROOT / "benchmark-runs"


def run(solver: str, source: str, seconds: float, seed: int = 1, **limits: int) -> dict:
    """`history` of (seconds, cost), the final `genes` and `peak_mb`; and our own `bound` and `seconds`.

    Delete RUNS to measure again.
    """
    saved = RUNS / (
        "-".join(map(str, [solver, Path(source).stem, *limits.values(), seconds, seed])) + ".json"
    )
    if not saved.exists():
        print("running", saved.stem, file=sys.stderr, flush=True)
        RUNS.mkdir(exist_ok=True)
        subprocess.run(
            [sys.executable, __file__, json.dumps([solver, source, seconds, seed, limits, str(saved)])],
            check=True,
        )
    return json.loads(saved.read_text())


def saved_runs(shop: str) -> list[Path]:
    return sorted(RUNS.glob(f"*-{shop}-*.json"))


def cost_at(outcome: dict, seconds: float = float("inf")) -> float | None:
    return min((cost for when, cost in outcome["history"] if when <= seconds), default=None)


def time_to(outcome: dict, target: float) -> float | None:
    return next((when for when, cost in outcome["history"] if cost <= target), None)


def peak_mb() -> float:
    """From Linux's /proc, since `getrusage` inherits the parent's peak."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def ours(algorithm: str, instance, seconds: float, seed: int):
    named, workers = [algorithm] * (algorithm != "default"), 1 if algorithm == "paper" else CORES
    result = deap_cells.solve(instance, *named, time_limit=seconds, seed=seed, workers=workers)
    bound = result.total_cost if result.status == "optimal" else result.lower_bound
    history = [(step.seconds, step.cost) for step in result.history]
    return history, result.design, {"bound": bound, "seconds": result.seconds}


def highs(instance, seconds: float, seed: int):
    from deap_cells.exact.solver import solve_exact

    result = solve_exact(instance, time_limit=seconds, seed=seed, threads=CORES)
    return [(step.seconds, step.cost) for step in result.history], result.design, {}


def cp_sat(instance, seconds: float, seed: int):
    """The same programme as HiGHS gets. Its numbers must be whole, as the benchmark shops' are."""
    import numpy as np
    from ortools.sat.python import cp_model

    from deap_cells.exact.programme import build_programme

    programme, model = build_programme(instance), cp_model.CpModel()
    rows = programme.rows
    if (rows.value % 1).any() or (programme.cost % 1).any():
        raise SystemExit(f"{instance.name} has fractional numbers, which CP-SAT does not take")
    variables = [model.new_int_var(0, int(upper), "") for upper in programme.upper]
    lower, upper = np.ceil(rows.lower.clip(-1e15)), np.floor(rows.upper.clip(max=1e15))
    for row, (first, end) in enumerate(zip(rows.start[:-1], rows.start[1:], strict=True)):
        terms = [variables[column] for column in rows.column[first:end]]
        total = cp_model.LinearExpr.weighted_sum(terms, rows.value[first:end].astype(int).tolist())
        model.add_linear_constraint(total, int(lower[row]), int(upper[row]))
    model.minimize(cp_model.LinearExpr.weighted_sum(variables, programme.cost.astype(int).tolist()))
    history = []

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            history.append((self.wall_time, self.objective_value))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    solver.parameters.random_seed = seed
    solver.solve(model, Recorder())
    if not history:
        return [], None, {}
    design = programme.design([solver.value(variable) for variable in variables])
    history[-1] = (history[-1][0], design.total_cost)  # Its solution may pay for a machine that nothing uses.
    return history, design, {}


def mt_kahypar(instance, seconds: float, seed: int):
    """Its quality preset, started again on new seeds for as long as the time lasts."""
    import mtkahypar

    library = mtkahypar.initialize(CORES)
    context = library.context_from_preset(mtkahypar.PresetType.QUALITY)
    context.set_partitioning_parameters(instance.cells, 0.03, mtkahypar.Objective.KM1)
    context.set_individual_target_block_weights(list(instance.cell_limits))
    context.logging = False
    users = {}
    for index, part in enumerate(instance.parts):
        for operation in part.plans[0].operations:
            users.setdefault(operation.machine, []).append(index)
    graph = library.create_hypergraph(context, len(instance.parts), len(users), list(users.values()))
    history, best, began = [], None, time.perf_counter()
    while time.perf_counter() - began < seconds:
        mtkahypar.set_seed(seed := seed + 1)
        partition = graph.partition(context)
        cost = len(users) + partition.km1()
        if not history or cost < history[-1][1]:
            history.append((time.perf_counter() - began, cost))
            best = [partition.block_id(index) + 1 for index in range(len(instance.parts))]
    return history, deap_cells.Design(instance, best), {}


def main(solver: str, source: str, seconds: float, seed: int, limits: dict, saved: str) -> None:
    warnings.simplefilter("ignore", deap_cells.AssumptionWarning)
    instance = deap_cells.read(source, **limits)
    peer = {"highs": highs, "cp-sat": cp_sat, "mt-kahypar": mt_kahypar}.get(solver)
    history, design, more = peer(instance, seconds, seed) if peer else ours(solver, instance, seconds, seed)
    if design and not (design.feasible and design.total_cost == history[-1][1]):
        raise SystemExit(f"{solver} misreported its design of {source}")
    outcome = {"history": history, "genes": design and design.genes, "peak_mb": peak_mb(), **more}
    Path(saved).write_text(json.dumps(outcome))


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
