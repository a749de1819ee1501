"""The local search for one objective other than the total cost."""

import random
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from deap_cells.kernels.annealing.annealer import Annealer
from deap_cells.kernels.packing import Int32s, choices_of
from deap_cells.kernels.rng import SEED_BITS
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.operators.memetic.directed_search import DirectedSearch
from deap_cells.operators.memetic.params import OWN_OBJECTIVE
from deap_cells.operators.moves import neighbour_of


class ObjectiveSearch(DirectedSearch):
    """Alternates anneals with single moves, and keeps each only if the objective itself is no worse.

    The annealer knows only costs and limits. It does the work for an objective that is mostly cost, such
    as cost plus a penalty, and the moves do it for any other.
    """

    def __init__(self, instance: Instance, objectives: Sequence[str | Objective], **settings: Any) -> None:
        super().__init__(instance, objectives, **settings)
        self._instance = instance

    def _improved(self, genes: Int32s, heat: float, sweeps: int, seed: int) -> Int32s:  # type: ignore[override]
        params, rng = OWN_OBJECTIVE, random.Random(seed)
        annealer = Annealer(self._shop, genes, seed, self._should_stop)
        annealer.repair()
        best: list[int] = annealer.best_genes.tolist()
        (value,), held, own_sweeps, follows_cost = self._evaluator(best), 0.0, sweeps, True
        for _ in range(params.rounds):
            if self._should_stop():
                break
            proposal = self._proposal(np.array(best, np.int32), held, heat, own_sweeps, rng)
            if (proposed := self._evaluator(proposal)[0]) <= value:
                best, value = proposal, proposed
            moves = sweeps * (params.few_moves if follows_cost else params.many_moves)
            best, value, follows_cost = self._climbed(best, value, moves, rng)
            held, own_sweeps = rng.uniform(*params.held), max(1, sweeps // params.rounds)
        return np.array(best, np.int32)

    def _proposal(
        self, genes: Int32s, held: float, heat: float, sweeps: int, rng: random.Random
    ) -> list[int]:
        """An anneal in which a share `held` of the parts keep their cells, and so whatever they satisfy."""
        shop, seed = self._limited(self._weighted([1.0]), genes, rng), rng.getrandbits(SEED_BITS)
        is_held = np.random.default_rng(seed).random(shop.parts) < held
        pins = np.where(is_held, choices_of(shop, genes)[1], shop.pin).astype(np.int32)
        return self._annealed(shop._replace(pin=pins), genes, heat, sweeps, seed).tolist()

    def _climbed(
        self, genes: list[int], value: float, moves: float, rng: random.Random
    ) -> tuple[list[int], float, bool]:
        """Also returns whether the objective mostly rose and fell with the cost."""
        evaluate, params = self._evaluator, OWN_OBJECTIVE
        cost, changes = evaluate.score(genes), []
        while moves > 0 and not self._should_stop():
            neighbour = neighbour_of(genes, self._instance, rng, params.one_more_part)
            moves -= 1
            if neighbour != genes and (own_cost := evaluate.score(neighbour)) < evaluate.ceiling:
                moves -= params.call_moves if self._names == [None] else 0
                (found,) = evaluate(neighbour)
                changes.append((found - value, own_cost - cost))
                if found <= value:
                    genes, value, cost = neighbour, found, own_cost
        return genes, value, _move_together(changes)


def _move_together(changes: list[tuple[float, float]]) -> bool:
    """Whether most pairs of changes are in the same order by either count."""
    same_order = [(a > b) == (c > d) for (a, c), (b, d) in pairwise(changes)]
    return sum(same_order) > OWN_OBJECTIVE.agreement * len(same_order)
