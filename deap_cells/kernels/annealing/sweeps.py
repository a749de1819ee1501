"""The one move of the search: take a part out, and put it back where the quotes and chance say."""

from typing import NamedTuple

from deap_cells.kernels.annealing.insertion import choose_place
from deap_cells.kernels.annealing.state import CROWD, OUT, SearchState, is_misfit, remember_if_best, shift
from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.packing import Floats, Indices, Int32s, PackedShop
from deap_cells.model.instance import TOLERANCE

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
    """Place each part of an empty state as its gene says. A gene of 0, or off its pin, leaves it out."""
    cells, complete = len(shop.most_parts), True
    for part in range(len(genes)):
        plan, cell = divmod(genes[part] - 1, cells)
        if genes[part] and (shop.pin[part] < 0 or shop.pin[part] == cell):
            state.plan[part], state.cell[part] = shop.first_plan[part] + plan, cell
            shift(shop, state, part, 1)
        else:
            complete = False
    if complete:
        remember_if_best(shop, state)


@kernel
def apply_fees(state: SearchState) -> None:
    """Bring every slot's entry fee in line with a changed `state.fee`."""
    for slot in range(len(state.users)):
        state.entry[slot] = state.fee[min(state.users[slot], CROWD)]


@inlined
def _adapted(weight: float, broken: bool, least: float, pressure: PenaltyParams) -> float:
    return min(max(weight * (pressure.rise if broken else pressure.fall), least), least * _HEAVIEST)


@inlined
def _adapt_weights(shop: PackedShop, state: SearchState, pressure: PenaltyParams) -> None:
    weights, least = state.overload_weight, pressure.least_overload_weight
    if least:
        for slot in range(len(weights)):
            weights[slot] = _adapted(weights[slot], state.room[slot] < -TOLERANCE, least, pressure)
    least = pressure.least_copies_weight
    if least:
        for machine in range(len(shop.machines)):
            broken = state.plant_copies[machine] > shop.machines[machine]["max_total"]
            state.plant_weight[machine] = _adapted(state.plant_weight[machine], broken, least, pressure)
    for cell in range(len(shop.most_parts)):
        broken = state.cell_copies[cell] > shop.most_copies
        state.copies_weight[cell] = _adapted(state.copies_weight[cell], broken, least, pressure)
        broken = is_misfit(shop, state.size[cell], cell)
        state.size_weight[cell] = _adapted(
            state.size_weight[cell], broken, pressure.least_size_weight, pressure
        )


@inlined
def _in_trouble(shop: PackedShop, state: SearchState, part: int) -> bool:
    plan, cell = state.plan[part], state.cell[part]
    trouble = (state.size[cell] > shop.most_parts[cell]) | (state.cell_copies[cell] > shop.most_copies)
    for visit in range(shop.first_visit[plan], shop.first_visit[plan + 1]):
        machine = shop.visit_machine[visit]
        trouble |= state.room[machine * state.row + cell] < -TOLERANCE
        trouble |= state.plant_copies[machine] > shop.machines[machine]["max_total"]
    return trouble


@kernel
def sweep(
    shop: PackedShop,
    state: SearchState,
    parts: Indices,
    noise: Floats,
    temperatures: Floats,
    pressure: PenaltyParams,
) -> None:
    """Move each of `parts` once at each temperature. They are all in, or are all the parts that are out."""
    # On a large shop, copying each better design would cost more than it finds.
    watch_each_move = len(state.plan) <= _SMALL_SHOP and state.plan[parts[0]] != OUT
    for temperature in temperatures:
        for part in parts:
            if state.plan[part] != OUT:
                if pressure.focused and not _in_trouble(shop, state, part):
                    continue
                shift(shop, state, part, -1)
            choose_place(shop, state, part, noise, temperature)
            shift(shop, state, part, 1)
            if watch_each_move and state.totals[0]["broken"] == 0:
                remember_if_best(shop, state)
        remember_if_best(shop, state)
        if pressure.focused and not state.totals[0]["broken"]:
            return
        _adapt_weights(shop, state, pressure)
