"""Random numbers inside kernels. The caller owns the state, so threads cannot disturb each other."""

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.compiling import inlined

Rng = NDArray[np.uint64]

SEED_BITS = 63


def new_rng(seed: int) -> Rng:
    return np.array([seed], np.uint64)


@inlined
def random_bits(rng: Rng) -> int:
    """31 bits from SplitMix64."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(33))  # type: ignore[return-value]


@inlined
def random_below(rng: Rng, bound: int) -> int:
    return (random_bits(rng) * bound) >> 31
