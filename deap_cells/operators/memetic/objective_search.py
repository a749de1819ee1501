"""The local search for one objective other than the total cost."""

import random
from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_cells.kernels.annealing.annealer import Annealer
from deap_cells.kernels.packing import Int32s, choices_of
from deap_cells.kernels.rng import SEED_BITS
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective
from deap_cells.operators.memetic.directed_search import DirectedSearch
from deap_cells.operators.memetic.params import OWN_OBJECTIVE
from deap_cells.operators.moves import move_part


class ObjectiveSearch(DirectedSearch):
    """Alternates anneals with single moves, and keeps each only if the objective itself is no worse.

    The annealer knows only costs and limits. It does the work for an objective that is mostly cost, such
    as cost plus a penalty, and the moves do it for any other.
    """

    def __init__(self, instance: Instance, objectives: Sequence[str | Objective], **settings: Any) -> None:
        super().__init__(instance, objectives, **settings)
        self._instance = instance

    def _improved(self, genes: Int32s, heat: float, sweeps: int, seed: int) -> Int32s:  # type: ignore[override]
        rng, annealer = random.Random(seed), Annealer(self._shop, genes, seed, self._should_stop)
        annealer.repair()
        best: list[int] = annealer.best_genes.tolist()
        (value,), moves = self._evaluator(best), OWN_OBJECTIVE.moves_per_sweep * sweeps
        for number in range(OWN_OBJECTIVE.rounds):
            if self._should_stop():
                break
            before = value
            held, own_sweeps = (
                (rng.uniform(*OWN_OBJECTIVE.held), sweeps // OWN_OBJECTIVE.rounds) if number else (0, sweeps)
            )
            proposal = self._proposal(np.array(best, np.int32), held, heat, max(1, own_sweeps), rng)
            if (proposed := self._evaluator(proposal)[0]) <= value:
                best, value = proposal, proposed
            annealed = value
            best, value = self._climbed(best, value, moves, rng)
            if annealed - value <= before - annealed:
                moves /= 2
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
    ) -> tuple[list[int], float]:
        evaluate, call_moves = self._evaluator, OWN_OBJECTIVE.call_moves * (self._names == [None])
        while moves > 0 and not self._should_stop():
            neighbour = genes.copy()
            move_part(neighbour, self._instance, rng)
            while rng.random() < OWN_OBJECTIVE.one_more_part:
                move_part(neighbour, self._instance, rng)
            moves -= 1
            if neighbour != genes and evaluate.feasible(neighbour):
                moves -= call_moves
                if (found := evaluate(neighbour)[0]) <= value:
                    genes, value = neighbour, found
        return genes, value
