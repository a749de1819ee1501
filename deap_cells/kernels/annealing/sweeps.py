"""The one move of the search: take a part out, and insert it again at a place drawn by its cost."""

from typing import NamedTuple

from deap_cells.kernels.annealing.insertion import choose_place
from deap_cells.kernels.annealing.state import CROWD, OUT, SearchState, remember_if_best, shift
from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.costs import is_overloaded, plant_excess, size_misfit
from deap_cells.kernels.packing import Indices, Int32s, PackedShop, unpack_gene
from deap_cells.model.arrays import UNPINNED, Floats
from deap_cells.model.genes import UNPLACED

# Far above any price, and far below overflow.
_HEAVIEST = 1e9
_SMALL_SHOP = 200


class PenaltyParams(NamedTuple):
    """After each sweep, a broken limit's weight is multiplied by `rise` and a kept one's by `fall`.

    A `focused` sweep moves only the parts that help to break a limit.
    """

    rise: float
    fall: float
    least_overload_weight: float
    least_size_weight: float
    least_copies_weight: float
    focused: bool = False


@kernel
def put_genes(shop: PackedShop, state: SearchState, genes: Int32s) -> None:
    """Place each part of an empty state as its gene says. One UNPLACED, or off its pin, stays out."""
    cells, complete = len(shop.most_parts), True
    for part in range(len(genes)):
        plan, cell = unpack_gene(genes[part], cells)
        if genes[part] != UNPLACED and (shop.pin[part] == UNPINNED or shop.pin[part] == cell):
            state.plan[part], state.cell[part] = shop.first_plan[part] + plan, cell
            shift(shop, state, part, 1)
        else:
            complete = False
    if complete:
        remember_if_best(shop, state)


@kernel
def apply_shared_prices(state: SearchState) -> None:
    """Bring every slot's entry share in line with a changed `state.shared_price`."""
    for slot in range(len(state.users)):
        state.entry_share[slot] = state.shared_price[min(state.users[slot], CROWD)]


@inlined
def _adapted(weight: float, broken: bool, least: float, penalties: PenaltyParams) -> float:
    return min(max(weight * (penalties.rise if broken else penalties.fall), least), least * _HEAVIEST)


@inlined
def _adapt_weights(shop: PackedShop, state: SearchState, penalties: PenaltyParams) -> None:
    weights, least = state.overload_weight, penalties.least_overload_weight
    if least:
        for slot in range(len(weights)):
            weights[slot] = _adapted(weights[slot], is_overloaded(state.room[slot]), least, penalties)
    least = penalties.least_copies_weight
    if least:
        for machine in range(len(shop.machines)):
            broken = plant_excess(shop.machines[machine], state.plant_copies[machine]) > 0
            state.plant_weight[machine] = _adapted(state.plant_weight[machine], broken, least, penalties)
    for cell in range(len(shop.most_parts)):
        broken = state.cell_copies[cell] > shop.most_copies
        state.copies_weight[cell] = _adapted(state.copies_weight[cell], broken, least, penalties)
        broken = size_misfit(shop, state.size[cell], cell) > 0
        state.size_weight[cell] = _adapted(
            state.size_weight[cell], broken, penalties.least_size_weight, penalties
        )


@inlined
def _breaks_a_limit(shop: PackedShop, state: SearchState, part: int) -> bool:
    plan, cell = state.plan[part], state.cell[part]
    breaks = (state.size[cell] > shop.most_parts[cell]) | (state.cell_copies[cell] > shop.most_copies)
    for visit in range(shop.first_visit[plan], shop.first_visit[plan + 1]):
        machine = shop.visit_machine[visit]
        breaks |= is_overloaded(state.room[machine * state.row + cell])
        breaks |= plant_excess(shop.machines[machine], state.plant_copies[machine]) > 0
    return breaks


@kernel
def sweep(
    shop: PackedShop,
    state: SearchState,
    parts: Indices,
    noise: Floats,
    temperatures: Floats,
    penalties: PenaltyParams,
) -> None:
    """Move each of `parts` once at each temperature. They are all in, or are all the parts that are out."""
    # On a large shop, copying each better design would cost more than it finds.
    watch_each_move = len(state.plan) <= _SMALL_SHOP and state.plan[parts[0]] != OUT
    for temperature in temperatures:
        for part in parts:
            if state.plan[part] != OUT:
                if penalties.focused and not _breaks_a_limit(shop, state, part):
                    continue
                shift(shop, state, part, -1)
            choose_place(shop, state, part, noise, temperature)
            shift(shop, state, part, 1)
            if watch_each_move and state.totals[0]["broken"] == 0:
                remember_if_best(shop, state)
        remember_if_best(shop, state)
        if penalties.focused and not state.totals[0]["broken"]:
            return
        _adapt_weights(shop, state, penalties)
