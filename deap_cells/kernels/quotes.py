"""What it would cost to put a part in each cell by each plan, eight cells at a time."""

from typing import Any

import numpy as np

from deap_cells.kernels.chance import random_bits
from deap_cells.kernels.compiling import inlined
from deap_cells.kernels.lanes import (
    WIDTH,
    counting_from,
    if_less,
    lanes_at,
    larger,
    repeated,
    rounded_up,
    smaller,
    smallest,
)
from deap_cells.kernels.layout import Layout
from deap_cells.kernels.shop import UNPINNED, Floats, Shop
from deap_cells.model.instance import TOLERANCE

Lanes = Any

# Any overload counts as this much more, so that one large overload is cheaper than many small ones.
OVERLOAD_STEP = 0.05

_NOISE_BITS = 12


def gumbel_noise() -> Floats:
    """Shuffled quantiles. The least of `quote + temperature * noise` is a draw from Boltzmann's law."""
    count = 2**_NOISE_BITS + WIDTH
    quantiles = np.log(-np.log((np.arange(count) + 0.5) / count))
    # Rounded, since the last bit of a logarithm differs between machines.
    return np.random.RandomState(0).permutation(quantiles.round(6))


@inlined
def _rise(level: Lanes, added: Lanes, limit: Lanes) -> Lanes:
    """How much of `added` lands above `limit`."""
    return smaller(larger(level + added - limit, 0.0), added)


@inlined
def _size_quote(shop: Shop, layout: Layout, part: int, first_cell: int) -> Lanes:
    """The charge for crowding a cell, less the reward for filling it; infinite where the part may not go."""
    size, added = lanes_at(layout.size, first_cell), shop.size[part]
    crowding = _rise(size, added, lanes_at(layout.most_parts, first_cell))
    filling = added - _rise(size, added, shop.least_parts)
    pin = shop.pin[part]
    lowest, highest = (0, len(shop.most_parts) - 1) if pin == UNPINNED else (np.int64(pin), np.int64(pin))
    cells = counting_from(first_cell)
    quote = lanes_at(layout.size_weight, first_cell) * (crowding - filling)
    return if_less(cells, lowest, np.inf, if_less(highest, cells, np.inf, quote))


@inlined
def _copies_quote(shop: Shop, layout: Layout, visit: int, first_cell: int) -> tuple[Lanes, Lanes]:
    """The charge for a visit to a machine that is not simple, and the copies that it adds."""
    index = shop.visit_machine[visit]
    machine, slot, in_plant = (
        shop.machines[index],
        index * layout.row + first_cell,
        layout.plant_copies[index],
    )
    load = (machine["per_cell"] + shop.visit_share[visit]) - lanes_at(layout.room, slot)
    copies = lanes_at(layout.copies, slot)
    added = smaller(larger(rounded_up(load - TOLERANCE), 1.0), machine["per_cell"]) - copies
    quote = machine["price"] * _rise(in_plant, added, machine["owned"])
    quote = quote + layout.plant_weight[index] * _rise(in_plant, added, machine["max_total"])
    # The entry fee spreads whatever one more copy would cost here: its price, and any limit it breaks.
    next_copy = machine["price"] * (in_plant >= machine["owned"])
    next_copy += layout.plant_weight[index] * (in_plant >= machine["max_total"])
    in_cell, weight = lanes_at(layout.cell_copies, first_cell), lanes_at(layout.copies_weight, first_cell)
    spread = lanes_at(layout.entry, slot) - if_less(copies, 1.0, 1.0, 0.0)
    return quote + spread * (next_copy + if_less(in_cell, shop.most_copies, 0.0, weight)), added


@inlined
def plan_quote(shop: Shop, layout: Layout, plan: int, first_cell: int) -> Lanes:
    """The plan's processing cost, its machines, and the weight of the machine limits that it breaks."""
    quote, added = repeated(shop.plan_cost[plan]), repeated(0.0)
    for visit in range(shop.first_visit[plan], shop.first_visit[plan + 1]):
        machine, share = shop.visit_machine[visit], shop.visit_share[visit]
        slot = machine * layout.row + first_cell
        room = lanes_at(layout.room, slot)
        excess = share - room
        overload = if_less(room, -TOLERANCE, share, if_less(TOLERANCE, excess, excess + OVERLOAD_STEP, 0.0))
        charge = lanes_at(layout.overload_weight, slot) * overload
        if shop.machines[machine]["simple"]:
            quote = quote + (charge + shop.machines[machine]["price"] * lanes_at(layout.entry, slot))
        else:
            copies_charge, copies = _copies_quote(shop, layout, visit, first_cell)
            quote, added = quote + (charge + copies_charge), added + copies
    if shop.most_copies < np.inf:
        crowding = _rise(lanes_at(layout.cell_copies, first_cell), added, shop.most_copies)
        quote = quote + lanes_at(layout.copies_weight, first_cell) * crowding
    return quote


@inlined
def choose_place(shop: Shop, layout: Layout, part: int, noise: Floats, temperature: float) -> float:
    """Set the plan and cell of a part that is out, preferring low quotes. Returns the noisy quote."""
    least, choices = repeated(np.inf), repeated(0.0)
    bits = random_bits(layout.chance)
    for first_cell in range(0, layout.row, WIDTH):
        size_quote = _size_quote(shop, layout, part, first_cell)
        for plan in range(shop.first_plan[part], shop.first_plan[part + 1]):
            bits = (bits * 1103515245 + 12345) & 0x7FFFFFFF
            jitter = temperature * lanes_at(noise, bits >> (31 - _NOISE_BITS))
            quote = plan_quote(shop, layout, plan, first_cell) + (size_quote + jitter)
            choices = if_less(quote, least, counting_from((plan << 16) + first_cell), choices)
            least = smaller(quote, least)
    winner = smallest(least)
    choice = np.int64(smallest(if_less(winner, least, np.inf, choices)))
    layout.plan[part], layout.cell[part] = choice >> 16, choice & 0xFFFF
    return winner
