"""The one move of the search: take a part out, and put it back where the quotes and chance say."""

from typing import NamedTuple

from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.layout import CROWD, OUT, Layout, is_misfit, remember_if_best, shift
from deap_cells.kernels.quotes import choose_place
from deap_cells.kernels.shop import Floats, Indices, Ints, Shop
from deap_cells.model.instance import TOLERANCE

# Far above any price, and far below overflow.
_HEAVIEST = 1e9
_SMALL_SHOP = 200


class Pressure(NamedTuple):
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
def put_genes(shop: Shop, layout: Layout, genes: Ints) -> None:
    """Place each part of an empty layout as its gene says. A gene of 0, or off its pin, leaves it out."""
    cells, complete = len(shop.most_parts), True
    for part in range(len(genes)):
        plan, cell = divmod(genes[part] - 1, cells)
        if genes[part] and (shop.pin[part] < 0 or shop.pin[part] == cell):
            layout.plan[part], layout.cell[part] = shop.first_plan[part] + plan, cell
            shift(shop, layout, part, 1)
        else:
            complete = False
    if complete:
        remember_if_best(shop, layout)


@kernel
def apply_fees(layout: Layout) -> None:
    """Bring every slot's entry fee in line with a changed `layout.fee`."""
    for slot in range(len(layout.users)):
        layout.entry[slot] = layout.fee[min(layout.users[slot], CROWD)]


@inlined
def _adapted(weight: float, broken: bool, least: float, pressure: Pressure) -> float:
    return min(max(weight * (pressure.rise if broken else pressure.fall), least), least * _HEAVIEST)


@inlined
def _adapt_weights(shop: Shop, layout: Layout, pressure: Pressure) -> None:
    weights, least = layout.overload_weight, pressure.least_overload_weight
    if least:
        for slot in range(len(weights)):
            weights[slot] = _adapted(weights[slot], layout.room[slot] < -TOLERANCE, least, pressure)
    least = pressure.least_copies_weight
    if least:
        for machine in range(len(shop.machines)):
            broken = layout.plant_copies[machine] > shop.machines[machine]["max_total"]
            layout.plant_weight[machine] = _adapted(layout.plant_weight[machine], broken, least, pressure)
    for cell in range(len(shop.most_parts)):
        broken = layout.cell_copies[cell] > shop.most_copies
        layout.copies_weight[cell] = _adapted(layout.copies_weight[cell], broken, least, pressure)
        broken = is_misfit(shop, layout.size[cell], cell)
        layout.size_weight[cell] = _adapted(
            layout.size_weight[cell], broken, pressure.least_size_weight, pressure
        )


@inlined
def _in_trouble(shop: Shop, layout: Layout, part: int) -> bool:
    plan, cell = layout.plan[part], layout.cell[part]
    trouble = (layout.size[cell] > shop.most_parts[cell]) | (layout.cell_copies[cell] > shop.most_copies)
    for visit in range(shop.first_visit[plan], shop.first_visit[plan + 1]):
        machine = shop.visit_machine[visit]
        trouble |= layout.room[machine * layout.row + cell] < -TOLERANCE
        trouble |= layout.plant_copies[machine] > shop.machines[machine]["max_total"]
    return trouble


@kernel
def sweep(
    shop: Shop, layout: Layout, parts: Indices, noise: Floats, temperatures: Floats, pressure: Pressure
) -> None:
    """Move each of `parts` once at each temperature. They are all in, or are all the parts that are out."""
    # On a large shop, copying each better design would cost more than it finds.
    watch_each_move = len(layout.plan) <= _SMALL_SHOP and layout.plan[parts[0]] != OUT
    for temperature in temperatures:
        for part in parts:
            if layout.plan[part] != OUT:
                if pressure.focused and not _in_trouble(shop, layout, part):
                    continue
                shift(shop, layout, part, -1)
            choose_place(shop, layout, part, noise, temperature)
            shift(shop, layout, part, 1)
            if watch_each_move and layout.totals[0]["broken"] == 0:
                remember_if_best(shop, layout)
        remember_if_best(shop, layout)
        if pressure.focused and not layout.totals[0]["broken"]:
            return
        _adapt_weights(shop, layout, pressure)
