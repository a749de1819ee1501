"""`deap-cells compile`: fill the cache of compiled code."""

from deap_cells.cli.options import Workers
from deap_cells.model.errors import InputError
from deap_cells.storage.standard_output import print_text


def command(workers: Workers = None) -> None:
    """Compile all of the search now, as for an image or a cluster."""
    from deap_cells.exact.partition.generation import PRICING
    from deap_cells.floor.problem import LAYOUTS
    from deap_cells.grouping.problem import GROUPINGS
    from deap_cells.kernels.compiling import STORE
    from deap_cells.kernels.side_by_side import compile_units
    from deap_cells.kernels.warmup import COARSENING, PLAIN_ANNEALER, units_of_form
    from deap_cells.search.maps import checked_workers

    if not STORE.can_keep:
        raise InputError("no cache folder is writable: set NUMBA_CACHE_DIR")
    forms = [
        units_of_form(with_moves, with_rules) for with_moves in (True, False) for with_rules in (True, False)
    ]
    annealers, evaluators = zip(*forms, strict=True)
    others = (*PRICING, LAYOUTS, GROUPINGS, *evaluators, PLAIN_ANNEALER, COARSENING)
    compile_units([*annealers, *others], checked_workers(workers))
    print_text(f"The compiled code is in {STORE.folders[-1]}")
