"""Read a CSV with one row per operation."""

import csv

from deap_cells.io.options import ReadOptions
from deap_cells.io.shop import Shop
from deap_cells.model.instance import Machine, Operation, Part, Plan


def read_clean(lines: list[str], options: ReadOptions) -> Shop:
    rows = list(csv.DictReader(lines))
    plans: dict[str, dict[str, list[Operation]]] = {row["part"]: {} for row in rows}
    for row in sorted(rows, key=lambda row: float(row.get("step", 0))):
        operation = Operation(row["machine"], float(row["time"]))
        plans[row["part"]].setdefault(row.get("plan", "1"), []).append(operation)
    volumes = {row["part"]: float(row.get("volume") or row["demand"]) for row in rows}
    rate = float(options.machine_cost is not None)
    machines = (Machine(name, 1.0, rate=rate) for name in sorted({row["machine"] for row in rows}))
    parts = (
        Part(name, volumes[name], tuple(Plan(plan, tuple(steps)) for plan, steps in own.items()))
        for name, own in plans.items()
    )
    return Shop(tuple(machines), tuple(parts), {}, priced=False)
