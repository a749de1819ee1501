"""The least cost that is known for each bundled shop, which every gap is measured from."""

import json
import math
from functools import cache

from contestants import cost_at, saved_runs

import deap_cells
from deap_cells.io.best_known import best_known_cost
from deap_cells.io.bundled import best_design_path
from deap_cells.storage import documents
from deap_cells.storage.files import write_text


@cache
def best_cost(shop: str) -> float:
    """Ask only once the runs are made. One that beats the best so far goes to instances/best."""
    instance = deap_cells.read(shop)
    outcomes = [json.loads(path.read_text()) for path in saved_runs(shop)]
    found = min(filter(cost_at, outcomes), key=cost_at, default=None)
    if found and cost_at(found) < best_known_cost(instance):
        design = deap_cells.Design(instance, found["genes"])
        saved = {"version": 1, "status": "feasible", "total_cost": design.total_cost, **design.costs}
        saved["assignments"] = [assignment._asdict() for assignment in design.assignments]
        if instance.has_outside_work:
            saved |= {"version": 2, "sent_out": [slot._asdict() for slot in design.sent_out]}
        write_text(best_design_path(shop), documents.render(saved) + "\n")
    return best_known_cost(instance)


def gap(shop: str, cost: float | None) -> float:
    return math.inf if cost is None else cost / best_cost(shop) - 1


def percent(share: float) -> str:
    return "none" if share == math.inf else f"{share:+.2%}" if share else "0"
