"""A part-machine matrix as a graph, and a grouping of it that kernels change in place.

An item is a part or a machine type, and parts come first. An item takes one of its options: a part's are
its plans, and a machine has only one. Links join a plan's option to those of the machines that it visits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_cells.grouping.model import Rules
from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.model.arrays import plan_arrays
from deap_cells.model.instance import Instance

Int32s = NDArray[np.int32]

# The entries of `Blocks.totals`.
ONES, INSIDE, AREA, SHORTFALL = range(4)


class Graph(NamedTuple):
    """Item `i` has options `first_option[i]:first_option[i + 1]`, and an option's links are stored alike."""

    parts: int
    cells: int
    min_size: int
    is_count_fixed: bool
    first_option: Int32s
    first_link: Int32s
    link: Int32s


class Blocks(NamedTuple):
    """`place` is each option's cell, or `Graph.cells` while it is not taken.

    `size` has a row for parts and a row for machines. `links_to` and `seen` are scratch for one option's
    links.
    """

    genes: Int32s
    option: Int32s
    place: Int32s
    size: Int32s
    totals: NDArray[np.int64]
    links_to: Int32s
    seen: Int32s


def graph_of(instance: Instance, rules: Rules) -> Graph:
    arrays, machines = plan_arrays(instance), len(instance.machines)
    plans, by_machine = len(arrays.plan_cost), np.argsort(arrays.visit_machine, kind="stable")
    users = np.cumsum(np.bincount(arrays.visit_machine, minlength=machines))
    pieces = (
        (arrays.first_plan, plans + 1 + np.arange(machines)),
        (arrays.first_visit, len(by_machine) + users),
        (plans + arrays.visit_machine, arrays.visit_plan[by_machine]),
    )
    sizes = (len(instance.parts), int(rules.most_cells(instance)), int(rules.min_size))
    return Graph(*sizes, rules.cells is not None, *(np.concatenate(it).astype(np.int32) for it in pieces))


def new_blocks(graph: Graph, genes: Int32s) -> Blocks:
    """Of the string `genes`, which it repairs in place if a cell is too small."""
    blocks = Blocks(
        genes,
        np.empty(len(genes), np.int32),
        np.full(len(graph.first_link) - 1, graph.cells, np.int32),
        np.zeros((2, graph.cells + 1), np.int32),
        np.zeros(4, np.int64),
        np.zeros(graph.cells + 1, np.int32),
        np.empty(graph.cells + 8, np.int32),
    )
    _load(graph, blocks)
    return blocks


def efficacy_of(blocks: Blocks) -> float:
    ones, inside, area, _ = blocks.totals.tolist()
    return inside / (ones + area - inside) if ones else 0.0


@inlined
def shortfall(graph: Graph, own: int, others: int) -> int:
    """The fewest items that must come, or else go, for a cell with those two sizes to keep the rules."""
    missing = max(graph.min_size - own, 0) + max(graph.min_size - others, 0)
    return missing if graph.is_count_fixed else min(missing, own + others)


@inlined
def count_links(graph: Graph, blocks: Blocks, option: int) -> int:
    """Fill `links_to` by cell, list those cells in `seen`, and return how many.

    The caller clears `links_to`.
    """
    found = 0
    for at in range(graph.first_link[option], graph.first_link[option + 1]):
        cell = blocks.place[graph.link[at]]
        blocks.seen[found] = cell
        found += (blocks.links_to[cell] == 0) & (cell < graph.cells)
        blocks.links_to[cell] += 1
    blocks.links_to[graph.cells] = 0
    return found


@inlined
def tally(graph: Graph, blocks: Blocks, item: int, option: int, cell: int, sign: int) -> None:
    """Put an item in a cell with a `sign` of 1, or take it out with -1."""
    side, inside = int(item >= graph.parts), 0
    for at in range(graph.first_link[option], graph.first_link[option + 1]):
        inside += blocks.place[graph.link[at]] == cell
    own, others = blocks.size[side, cell], blocks.size[1 - side, cell]
    blocks.totals[ONES] += sign * (1 - side) * (graph.first_link[option + 1] - graph.first_link[option])
    blocks.totals[INSIDE] += sign * inside
    blocks.totals[AREA] += sign * others
    blocks.totals[SHORTFALL] += shortfall(graph, own + sign, others) - shortfall(graph, own, others)
    blocks.size[side, cell] += sign
    blocks.place[option] = cell if sign > 0 else graph.cells


@inlined
def move(graph: Graph, blocks: Blocks, item: int, option: int, cell: int) -> None:
    tally(graph, blocks, item, blocks.option[item], blocks.place[blocks.option[item]], -1)
    tally(graph, blocks, item, option, cell, 1)
    blocks.option[item] = option
    blocks.genes[item] = (option - graph.first_option[item]) * graph.cells + cell + 1


@kernel
def _load(graph: Graph, blocks: Blocks) -> None:
    blocks.totals[SHORTFALL] = graph.cells * shortfall(graph, 0, 0)
    for item in range(len(blocks.genes)):
        blocks.option[item] = graph.first_option[item] + (blocks.genes[item] - 1) // graph.cells
        tally(graph, blocks, item, blocks.option[item], (blocks.genes[item] - 1) % graph.cells, 1)
    if blocks.totals[SHORTFALL] and graph.is_count_fixed:
        _fill_small_cells(graph, blocks)
    elif blocks.totals[SHORTFALL]:
        _close_small_cells(graph, blocks)


@inlined
def _fill_small_cells(graph: Graph, blocks: Blocks) -> None:
    small = 0
    for item in range(len(blocks.genes)):
        side, option = int(item >= graph.parts), blocks.option[item]
        small = 0 if item == graph.parts else small
        while small < graph.cells and blocks.size[side, small] >= graph.min_size:
            small += 1
        if small < graph.cells and blocks.size[side, blocks.place[option]] > graph.min_size:
            move(graph, blocks, item, option, small)


@inlined
def _close_small_cells(graph: Graph, blocks: Blocks) -> None:
    """Their items join the sound cell that they have most links to, or else the first."""
    first = 0
    for cell in range(graph.cells - 1, -1, -1):
        first = cell if _is_sound(graph, blocks, cell) else first
    for item in range(len(blocks.genes)):
        option, best, most = blocks.option[item], first, 0
        if not _is_sound(graph, blocks, blocks.place[option]):
            for at in range(count_links(graph, blocks, option)):
                cell = blocks.seen[at]
                if blocks.links_to[cell] > most and _is_sound(graph, blocks, cell):
                    best, most = cell, blocks.links_to[cell]
                blocks.links_to[cell] = 0
            move(graph, blocks, item, option, best)


@inlined
def _is_sound(graph: Graph, blocks: Blocks, cell: int) -> bool:
    return min(blocks.size[0, cell], blocks.size[1, cell]) >= graph.min_size
