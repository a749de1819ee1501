"""The least cost that is known for a bundled instance."""

from deap_cells.io.bundled import best_design_path, bundled_paths, reference_costs
from deap_cells.io.formats import read
from deap_cells.io.result_json import read_result
from deap_cells.model.instance import Instance


def best_known_cost(instance: Instance) -> float | None:
    """That of the best design which ships, or else the reference. None for any other or changed instance."""
    cost = reference_costs().get(instance.name)
    if cost is None or read(bundled_paths()[instance.name]).fingerprint != instance.fingerprint:
        return None
    path = best_design_path(instance.name)
    return min(cost, read_result(path, instance).total_cost or cost) if path.exists() else cost
