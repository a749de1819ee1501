"""Random numbers inside kernels. The caller owns the state, so threads cannot disturb each other."""

import numpy as np
from numpy.typing import NDArray

from deap_cells.kernels.compiling import inlined

Stream = NDArray[np.uint64]

SEED_BITS = 63


def stream(seed: int) -> Stream:
    return np.array([seed], np.uint64)


@inlined
def random_bits(state: Stream) -> int:
    """31 bits from SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(33))  # type: ignore[return-value]


@inlined
def random_below(state: Stream, bound: int) -> int:
    return (random_bits(state) * bound) >> 31
