"""Anneal `ones inside - ratio * (all ones + zeros inside)`, where `ratio` is the best efficacy so far.

A cell may be too small for a while, at a price that rises until none is. That lets single moves open and
close cells, whatever the least size.
"""

from typing import NamedTuple

import numpy as np

from deap_cells.grouping.kernels.state import (
    AREA,
    INSIDE,
    ONES,
    SHORTFALL,
    Blocks,
    Graph,
    Int32s,
    count_links,
    efficacy_of,
    move,
    new_blocks,
    shortfall,
)
from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.rng import Rng, new_rng, random_below
from deap_cells.kernels.stopping import ShouldStop
from deap_cells.model.arrays import Floats

# In units of one link. Where items have many links, the first grows with their square root.
_HOTTEST, _COLDEST, _LINKS_FOR_HOTTEST = 0.9, 0.14, 5.0
_LEAST_PRICE, _PRICE_RISE, _PRICE_FALL = 0.2, 1.1, 0.9
# The work between two looks at the clock.
_LINKS_PER_CALL = 2_000_000
# The entries of `_Walk.dials`.
_BEST, _PRICE = range(2)
# Gumbel's quantiles: the best of scores with this noise is a draw from Boltzmann's distribution.
_NOISE = -np.log(-np.log((np.arange(4096) + 0.5) / 4096))


class _Walk(NamedTuple):
    best_genes: Int32s
    dials: Floats
    rng: Rng
    noise: Floats


def annealed(graph: Graph, genes: Int32s, seed: int, heat: float, sweeps: int, stop: ShouldStop) -> Int32s:
    """The best string met on the way, which keeps the rules and is no worse than `genes`."""
    blocks = new_blocks(graph, genes.copy())
    walk = _Walk(blocks.genes.copy(), np.array([efficacy_of(blocks), _LEAST_PRICE]), new_rng(seed), _NOISE)
    links = len(graph.link) / len(blocks.place)
    hottest = max(_COLDEST, heat * _HOTTEST * max(1.0, links / _LINKS_FOR_HOTTEST) ** 0.5)
    temperatures = hottest * (_COLDEST / hottest) ** np.linspace(0, 1, sweeps)
    temperatures[len(temperatures) - min(2, sweeps // 2) :] = 0
    step = max(1, _LINKS_PER_CALL // work_per_sweep(graph))
    for first in range(0, sweeps, step):
        if stop():
            break
        _sweep(graph, blocks, walk, temperatures[first : first + step])
    # The last state may be the best but for a small cell.
    last = new_blocks(graph, blocks.genes)
    return last.genes if efficacy_of(last) > walk.dials[_BEST] else walk.best_genes


def work_per_sweep(graph: Graph) -> int:
    """In links."""
    return len(graph.link) + 8 * len(graph.first_link)


@kernel
def _sweep(graph: Graph, blocks: Blocks, walk: _Walk, temperatures: Floats) -> None:
    totals, dials = blocks.totals, walk.dials
    for temperature in temperatures:
        for side in range(2):
            sparse = _sparsest_cell(graph, blocks, side)
            for item in range(graph.parts * side, len(blocks.genes) if side else graph.parts):
                _place_anew(graph, blocks, walk, item, sparse, temperature)
            efficacy = totals[INSIDE] / max(1, totals[ONES] + totals[AREA] - totals[INSIDE])
            if efficacy > dials[_BEST] and not totals[SHORTFALL]:
                dials[_BEST] = efficacy
                for item in range(len(blocks.genes)):
                    walk.best_genes[item] = blocks.genes[item]
        dials[_PRICE] = min(
            1e6, max(_LEAST_PRICE, dials[_PRICE] * (_PRICE_RISE if totals[SHORTFALL] else _PRICE_FALL))
        )


@inlined
def _sparsest_cell(graph: Graph, blocks: Blocks, side: int) -> int:
    """Where an item of that side with no links adds the fewest zeros."""
    best, fewest = 0, len(blocks.genes)
    for cell in range(graph.cells):
        if graph.min_size <= blocks.size[1 - side, cell] < fewest:
            best, fewest = cell, blocks.size[1 - side, cell]
    return best


@inlined
def _place_anew(
    graph: Graph, blocks: Blocks, walk: _Walk, item: int, sparse: int, temperature: float
) -> None:
    """Draw among its options, in the cells that they link to, its own, the sparsest and a random one."""
    side, ratio, price = int(item >= graph.parts), walk.dials[_BEST], walk.dials[_PRICE]
    taken = blocks.option[item]
    home, chance = blocks.place[taken], random_below(walk.rng, graph.cells)
    best, best_option, best_cell = -np.inf, taken, home
    for option in range(graph.first_option[item], graph.first_option[item + 1]):
        found = count_links(graph, blocks, option)
        for cell in (np.int64(home), np.int64(sparse), np.int64(chance)):
            if blocks.links_to[cell] == 0:
                blocks.seen[found], blocks.links_to[cell] = cell, -1
                found += 1
        ones = graph.first_link[option + 1] - graph.first_link[option]
        for at in range(found):
            cell = blocks.seen[at]
            own, others = blocks.size[side, cell] - (cell == home), blocks.size[1 - side, cell]
            score = (1 + ratio) * max(blocks.links_to[cell], 0) - ratio * (others + ones)
            score -= price * (shortfall(graph, own + 1, others) - shortfall(graph, own, others))
            score += temperature * walk.noise[random_below(walk.rng, len(walk.noise))]
            blocks.links_to[cell] = 0
            if score > best:
                best, best_option, best_cell = score, option, cell
    if best_cell != home or best_option != taken:
        move(graph, blocks, item, best_option, best_cell)
