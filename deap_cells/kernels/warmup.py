"""Load or compile the kernels up front, so that no search is charged for it."""

from functools import cache

import numpy as np

from deap_cells.kernels.annealing.annealer import Annealer, construct
from deap_cells.kernels.annealing.coarsening import coarsen
from deap_cells.kernels.annealing.improving import pays_to_be_plain
from deap_cells.kernels.annealing.multilevel import pays_to_coarsen
from deap_cells.kernels.annealing.plain.annealer import PlainAnnealer
from deap_cells.kernels.annealing.plain.tables import plain_shop
from deap_cells.kernels.annealing.refilling import pays_to_refill
from deap_cells.kernels.distance import distance
from deap_cells.kernels.evaluation import draw_strings, measure, new_workspace
from deap_cells.kernels.packing import PackedShop, pack
from deap_cells.kernels.rng import new_rng
from deap_cells.kernels.side_by_side import CompileUnit
from deap_cells.model.instance import Instance, per_instance
from deap_cells.model.records import Machine, Operation, Part, Plan


def smallest_instance(with_moves: bool, with_rules: bool = False) -> Instance:
    parts = tuple(Part(name, 1, (Plan("1", (Operation("M", 1),)),)) for name in "AB")
    shop = Instance(cells=2, machines=(Machine("M", 1),), parts=parts, move_cost=1 if with_moves else None)
    return shop.replace(apart=[["A", "B"]]) if with_rules else shop


def smallest_shop(with_moves: bool, with_rules: bool = False) -> PackedShop:
    return pack(smallest_instance(with_moves, with_rules))


def warm_up_crossover() -> None:
    """Apart from the rest, since it is slow to load and a default run has no crossover."""
    import scipy.optimize  # noqa: F401 (it matches the parents' cells)


@per_instance
def warm_up(instance: Instance) -> None:
    for unit in units_for(instance):
        unit()


def units_for(instance: Instance) -> list[CompileUnit]:
    """Only the kernels that `instance` needs, the slowest first."""
    shop = pack(instance)
    annealer, evaluator = units_of_form(instance.has_outside_work, instance.has_rules)
    quicker = [COARSENING] * pays_to_coarsen(shop) + [PLAIN_ANNEALER] * pays_to_be_plain(shop)
    return [annealer, *units_of_form(False, False)[: pays_to_refill(shop)], *quicker, evaluator]


def units_of_form(with_moves: bool, with_rules: bool) -> list[CompileUnit]:
    """Those that are compiled apart for moves and for rules."""
    form = " with moves" * with_moves + " and" * (with_moves and with_rules) + " with rules" * with_rules
    kinds = {"the annealer": _anneal, "the evaluator": _evaluate}
    return [CompileUnit(name + form, run, (with_moves, with_rules)) for name, run in kinds.items()]


@cache
def _anneal(*form: bool) -> None:
    shop = smallest_shop(*form)
    Annealer(shop, construct(shop, 0), 0).cool(1.0, 1.0, 1)


@cache
def _evaluate(*form: bool) -> None:
    shop, genes = smallest_shop(*form), np.ones(2, np.int32)
    measure(shop, new_workspace(shop), 0.0)
    distance(genes, genes, shop.cells)
    draw_strings(shop, new_workspace(shop), new_rng(0), 1)


@cache
def _coarsen() -> None:
    coarsen(smallest_shop(False), np.ones(2, np.int32), 2, False, np.random.default_rng(0))


@cache
def _anneal_plain() -> None:
    shop = smallest_shop(False)
    PlainAnnealer(shop, plain_shop(shop), np.ones(2, np.int32), 0).cool(1.0, 1.0, 1)


COARSENING, PLAIN_ANNEALER = (
    CompileUnit("clustering", _coarsen),
    CompileUnit("the annealer of plain shops", _anneal_plain),
)
