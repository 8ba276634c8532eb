"""Random numbers (SplitMix64) from a state that each search owns, so seeds reproduce."""

import numpy as np
from numpy.typing import NDArray

from ddp_core.kernels.jit import inlined

Rng = NDArray[np.uint64]


@inlined
def uniform(rng: Rng) -> float:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Rng, count: int) -> int:
    return int(uniform(rng) * count)
