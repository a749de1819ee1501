"""Merge parts that share rare machines, so that a sweep moves them as one."""

from typing import NamedTuple

import numpy as np

from deap_cells.kernels.annealing.params import MULTILEVEL
from deap_cells.kernels.compiling import inlined, kernel
from deap_cells.kernels.packing import Indices, Int32s, PackedShop, choices_of, offsets, visits_of
from deap_cells.model.arrays import UNPINNED, Floats, Ints
from deap_cells.model.genes import decode_gene, encode_gene


class _Sharing(NamedTuple):
    """Who uses what under the chosen plans, both ways round. Parts merge only within a `group`."""

    first_machine: Indices
    machine: Indices
    first_user: Indices
    user: Indices
    bond: Floats
    group: Int32s


class _Clusters(NamedTuple):
    """A cluster is named after its leader. `rating` and `rated` are working space."""

    leader: Indices
    size: Floats
    rating: Floats
    rated: Indices


class Coarser(NamedTuple):
    """A shop whose parts are clusters of a finer shop's parts, with their plans fixed."""

    shop: PackedShop
    genes: Int32s
    cluster: Ints
    own_plan: Ints

    def refined(self, genes: Int32s) -> Int32s:
        """The finer shop's genes for a design of this one."""
        _, cells = decode_gene(genes, self.shop.cells)
        return encode_gene(self.own_plan, cells[self.cluster], self.shop.cells).astype(np.int32)


@inlined
def _rate_neighbours(sharing: _Sharing, clusters: _Clusters, part: int) -> int:
    count = 0
    for visit in range(sharing.first_machine[part], sharing.first_machine[part + 1]):
        machine = sharing.machine[visit]
        if not sharing.bond[machine]:
            continue
        for index in range(sharing.first_user[machine], sharing.first_user[machine + 1]):
            leader = clusters.leader[sharing.user[index]]
            if leader != part and sharing.group[leader] == sharing.group[part]:
                clusters.rated[count] = leader
                count += clusters.rating[leader] == 0
                clusters.rating[leader] += sharing.bond[machine]
    return count


@kernel
def _cluster(sharing: _Sharing, clusters: _Clusters, size: Floats, order: Indices, largest: float) -> None:
    """Each part still alone joins the neighbour that shares most for its size, until half have joined."""
    joined = 0
    for part in order:
        if clusters.size[part] != size[part] or 2 * joined >= len(order):
            continue
        best, best_rating = part, 0.0
        for index in range(_rate_neighbours(sharing, clusters, part)):
            leader = clusters.rated[index]
            rating = clusters.rating[leader] / clusters.size[leader]
            clusters.rating[leader] = 0.0
            if rating > best_rating and clusters.size[leader] + size[part] <= largest:
                best, best_rating = leader, rating
        if best != part:
            clusters.leader[part] = best
            clusters.size[best] += size[part]
            joined += 1


def coarsen(
    shop: PackedShop, genes: Int32s, largest: float, keep_cells: bool, rng: np.random.Generator
) -> Coarser:
    """Clusters hold at most `largest` parts. With `keep_cells`, none straddles two cells of `genes`."""
    plans, cells = choices_of(shop, genes)
    visits, lengths = visits_of(shop, plans)
    machine, user = shop.visit_machine[visits], np.repeat(np.arange(shop.parts, dtype=np.uint32), lengths)
    users = np.bincount(machine, minlength=len(shop.machines))
    sharing = _Sharing(
        first_machine=offsets(lengths),
        machine=machine,
        first_user=offsets(users),
        user=user[np.argsort(machine, kind="stable")],
        bond=np.where(users <= MULTILEVEL.most_users, shop.machines["price"] / np.maximum(1, users - 1), 0.0),
        group=np.where(shop.pin == UNPINNED, cells * keep_cells, shop.cells + shop.pin).astype(np.int32),
    )
    clusters = _Clusters(
        leader=np.arange(shop.parts, dtype=np.uint32),
        size=shop.size.copy(),
        rating=np.zeros(shop.parts),
        rated=np.zeros(shop.parts + 1, np.uint32),
    )
    _cluster(sharing, clusters, shop.size, rng.permutation(shop.parts).astype(np.uint32), float(largest))
    leaders, cluster = np.unique(clusters.leader, return_inverse=True)
    coarse = _with_visits(shop, len(leaders), cluster[user], machine, shop.visit_share[visits])._replace(
        first_plan=np.arange(len(leaders) + 1, dtype=np.uint32),
        size=clusters.size[leaders],
        pin=shop.pin[leaders],
        gene_count=len(leaders),
        plan_cost=np.bincount(cluster, shop.plan_cost[plans]).astype(float),
        plan_load=np.bincount(cluster, shop.plan_load[plans]).astype(float),
    )
    own_cell = np.where(coarse.pin == UNPINNED, cells[leaders], coarse.pin)
    coarse_genes = encode_gene(0, own_cell, shop.cells).astype(np.int32)
    return Coarser(coarse, coarse_genes, cluster, plans - shop.first_plan[:-1])


def _with_visits(
    shop: PackedShop, clusters: int, cluster: Ints, machine: Indices, share: Floats
) -> PackedShop:
    """Merge each cluster's visits. A simple machine with one user costs the same anywhere, and goes."""
    pairs, pair_of = np.unique(cluster * len(shop.machines) + machine, return_inverse=True)
    cluster, machine = np.divmod(pairs, max(1, len(shop.machines)))
    matters = (np.bincount(machine, minlength=len(shop.machines)) > 1) | ~shop.machines["simple"]
    kept = matters[machine]
    return shop._replace(
        first_visit=offsets(np.bincount(cluster[kept], minlength=clusters)),
        visit_machine=(np.cumsum(matters) - 1)[machine[kept]].astype(np.uint32),
        visit_share=np.bincount(pair_of, share, len(pairs)).astype(float)[kept],
        machines=shop.machines[matters],
    )
