"""The sweep of a plain shop. It prices sixteen cells at a time in singles, and the state's totals stay exact.

Most parts stay where they are. So a part is priced without being taken out, and nothing is written unless it
moves.
"""

from typing import Any, NamedTuple

import numpy as np

from deap_cells.kernels.annealing.insertion import NOISE_BITS, size_charge
from deap_cells.kernels.annealing.plain.tables import (
    BLOCK,
    ENTRY,
    LARGEST,
    ROOM,
    ROWS,
    STAY,
    WEIGHT,
    PlainShop,
    Singles,
)
from deap_cells.kernels.annealing.shifting import remember_if_best, shift
from deap_cells.kernels.annealing.state import COMES, GOES, OVERLOAD_STEP, SearchState
from deap_cells.kernels.annealing.sweeps import SMALL_SHOP, PenaltyParams, adapted
from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.costs import is_misfit
from deap_cells.kernels.numba_internals import (
    SINGLES_WIDTH,
    if_less,
    lanes_at,
    larger,
    smaller,
    smallest,
    store_lanes,
)
from deap_cells.kernels.packing import PackedShop
from deap_cells.kernels.rng import random_bits
from deap_cells.model.arrays import UNPINNED, Floats

# A load that fits exactly must not seem too large in singles.
_SLACK = 1e-6


class Prices(NamedTuple):
    """What the sweep reads of the state, in singles. `slots` has ROWS rows for each machine type."""

    slots: Singles
    # By cell: the size charge on a part that enters, and on one that stays. The first is infinite beyond
    # the last cell, and through a second row, which is for pinned parts.
    entering: Singles
    staying: Singles
    cell_numbers: Singles
    # A 1 between two rows of 0s.
    one_hot: Singles
    money: float


@inlined
def _column(cell: int) -> int:
    """Where a cell stands among a machine type's blocks."""
    return cell // SINGLES_WIDTH * BLOCK + cell % SINGLES_WIDTH


@inlined
def _entry_price(kind: Any, users: int, sharing: float) -> float:
    """For the next after that many `users`.

    A share `sharing` is spread over all, and the first pays the rest.
    """
    crowd = np.float32(users) + kind["softness"]
    spread = sharing * kind["softness"] / (crowd * crowd + crowd)
    return kind["price"] * (spread + (np.float32(1) - sharing) * np.float32(users == 0))


@inlined
def _price_slots(
    shop: PackedShop, plain: PlainShop, prices: Prices, state: SearchState, sharing: float
) -> None:
    for machine in range(len(plain.types)):
        for cell in range(len(shop.most_parts)):
            slot, column = machine * state.row + cell, machine * ROWS * plain.row + _column(cell)
            kind, users = plain.types[machine], np.int64(state.users[slot])
            prices.slots[column + ENTRY] = _entry_price(kind, users, sharing)
            prices.slots[column + STAY] = _entry_price(kind, max(users - 1, 0), sharing)
            prices.slots[column + ROOM] = max(state.room[slot] + _SLACK, -LARGEST)


@inlined
def _price_size(shop: PackedShop, prices: Prices, state: SearchState, cell: int) -> None:
    size, most, weight = state.size[cell], shop.most_parts[cell], state.size_weight[cell] / prices.money
    prices.entering[cell] = weight * size_charge(shop, state, size, 1.0, most)
    prices.staying[cell] = weight * size_charge(shop, state, size - 1, 1.0, most)


@inlined
def _shift(
    shop: PackedShop,
    plain: PlainShop,
    prices: Prices,
    state: SearchState,
    part: int,
    step: int,
    sharing: float,
) -> None:
    shift(shop, None, state, part, step)
    plan, cell = np.uint32(state.plan[part]), np.uint32(state.cell[part])
    # What the next user paid is what the newest now pays to stay, and the other way round.
    known, unknown = (STAY, ENTRY) if step > 0 else (ENTRY, STAY)
    for visit in range(shop.first_visit[plan], shop.first_visit[plan + np.uint32(1)]):
        machine = shop.visit_machine[visit]
        slot, column = np.uint64(machine * state.row + cell), machine * ROWS * plain.row + _column(cell)
        users = max(state.users[slot] - (step < 0), 0)
        prices.slots[np.uint64(column + known)] = prices.slots[np.uint64(column + unknown)]
        prices.slots[np.uint64(column + unknown)] = _entry_price(
            plain.types[machine], np.int64(users), sharing
        )
        prices.slots[np.uint64(column + ROOM)] = max(state.room[slot] + _SLACK, -LARGEST)
    _price_size(shop, prices, state, cell)


@inlined
def _visit_cost(plain: PlainShop, prices: Prices, visit: Any, first: int, own: Any, cell: int) -> Any:
    """In the cells from `first`. `own` marks the part's `cell` among them."""
    slots, rows = prices.slots, visit["rows"] + first * ROWS
    entry = if_less(
        0.0, own, slots[np.uint64(visit["own_row"] + _column(cell))], lanes_at(slots, rows + ENTRY)
    )
    room = lanes_at(slots, rows + ROOM)
    beyond = visit["share"] - if_less(0.0, own, room + visit["held"], room)
    overload = (smaller(beyond, visit["share"]) + OVERLOAD_STEP) * lanes_at(slots, rows + WEIGHT)
    return if_less(0.0, beyond, entry + overload, entry)


@inlined
def _choose(
    shop: PackedShop,
    plain: PlainShop,
    prices: Prices,
    state: SearchState,
    place: int,
    noise: Singles,
    heat: float,
    temperature: float,
) -> np.int64:
    """Draw a choice for the part at that `place` in the order, preferring cheap ones."""
    part, bits = plain.order[place], random_bits(state.rng)
    cell, is_pinned = np.uint32(state.cell[part]), shop.pin[part] != UNPINNED
    choices = lanes_at(prices.cell_numbers, 0)
    least = choices + np.inf
    for first in range(0, plain.row, SINGLES_WIDTH):
        cells, own = lanes_at(prices.cell_numbers, first), lanes_at(prices.one_hot, plain.row - cell + first)
        size_cost = if_less(
            0.0, own, prices.staying[cell], lanes_at(prices.entering, first + plain.row * is_pinned)
        )
        visit = np.uint64(plain.first_visit[np.uint32(state.plan[part])])
        for number in range(plain.first_offer[place], plain.first_offer[place + np.uint32(1)]):
            offer = plain.offers[number]
            bits = (bits * 1103515245 + 12345) & 0x7FFFFFFF
            cost = (
                size_cost
                + (offer["cold_cost"] + heat * offer["hot_cost"])
                + temperature * lanes_at(noise, bits >> (31 - NOISE_BITS))
            )
            for _ in range(offer["visits"]):
                cost = cost + _visit_cost(plain, prices, plain.visits[visit], first, own, cell)
                visit += np.uint64(1)
            choices = if_less(cost, least, cells + offer["first_choice"], choices)
            least = smaller(cost, least)
    return np.int64(smallest(if_less(smallest(least), least, np.inf, choices)))


@inlined
def _adapt_weights(
    shop: PackedShop,
    plain: PlainShop,
    prices: Prices,
    state: SearchState,
    heat: float,
    penalties: PenaltyParams,
) -> None:
    for machine in range(len(plain.types) if penalties.least_overload_weight else 0):
        kind, rows = plain.types[machine], machine * ROWS * plain.row
        growth = (1 + kind["weight_growth"] * (1 - heat)) ** 8
        least = penalties.least_overload_weight / prices.money * kind["hot_weight"] * growth
        for first in range(rows, rows + ROWS * plain.row, BLOCK):
            factor = if_less(lanes_at(prices.slots, first + ROOM), 0.0, penalties.rise, penalties.fall)
            weight = lanes_at(prices.slots, first + WEIGHT) * factor
            store_lanes(prices.slots, first + WEIGHT, smaller(larger(weight, least), LARGEST))
    for cell in range(len(shop.most_parts)):
        broken = is_misfit(shop, state.size[cell], cell)
        state.size_weight[cell] = adapted(
            state.size_weight[cell], broken, penalties.least_size_weight, penalties
        )
        _price_size(shop, prices, state, cell)


@kernel
def sweep_plain(
    shop: PackedShop,
    plain: PlainShop,
    prices: Prices,
    state: SearchState,
    noise: Singles,
    heats: Floats,
    sharings: Floats,
    temperatures: Floats,
    penalties: PenaltyParams,
) -> None:
    """Offer each part a move once at each temperature.

    Slots are priced again whenever the sharing changes.
    """
    for index in range(len(heats)):
        heat, sharing, temperature = (
            heats[index],
            np.float32(sharings[index]),
            np.float32(temperatures[index] / prices.money),
        )
        if index == 0 or sharings[index] != sharings[index - 1]:
            _price_slots(shop, plain, prices, state, sharing)
        _adapt_weights(shop, plain, prices, state, heat, penalties)
        for place in range(np.uint32(len(plain.order))):
            part = plain.order[place]
            choice = _choose(shop, plain, prices, state, place, noise, np.float32(heat), temperature)
            first_plan = np.int64(shop.first_plan[part])
            if choice != (state.plan[part] - first_plan) * plain.row + state.cell[part]:
                _shift(shop, plain, prices, state, part, GOES, sharing)
                state.plan[part], state.cell[part] = first_plan + choice // plain.row, choice % plain.row
                _shift(shop, plain, prices, state, part, COMES, sharing)
                if len(plain.order) <= SMALL_SHOP and state.totals[0]["broken"] == 0:
                    remember_if_best(shop, state)
        remember_if_best(shop, state)
