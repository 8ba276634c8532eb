"""The cheapest paths between the base and each visit, level by level of mass."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddp_core.kernels.jit import Ints, kernel

# Single precision doubles the sites that one instruction compares.
Singles = NDArray[np.float32]


class Paths(NamedTuple):
    """By level and site: the cheapest path, and the cheapest by another neighbour."""

    best: Singles
    best_via: Ints  # the neighbour, or 0 for the base
    second: Singles
    second_via: Ints


def direct_paths(costs: NDArray[np.floating]) -> Paths:
    """From the costs of the legs that join each site to the base."""
    best, base = costs.astype(np.float32, order="C"), np.zeros(costs.shape, np.int32)
    return Paths(best, base, np.full_like(best, np.inf), base.copy())


@kernel
def sweep(paths: Paths, times: Singles, per_second: Singles, steps: Ints, earned: Singles) -> None:
    """Extend the paths by way of every site. None turns straight back to where it was."""
    for level in range(len(per_second)):
        best, best_via, rate = paths.best[level], paths.best_via[level], per_second[level]
        second, second_via = paths.second[level], paths.second_via[level]
        for index in range(1, len(steps)):
            via, before = np.int32(index), level - steps[index]
            if before < 0 or paths.best[before, via] == np.inf:
                continue
            first, barred = paths.best[before, via] - earned[via], paths.best_via[before, via]
            other, legs_s = paths.second[before, via] - earned[via], times[via]
            for site in range(len(steps)):
                cost = (other if np.int32(site) == barred else first) + rate * legs_s[site]
                least, least_via = best[site], best_via[site]
                runner_up, runner_up_via = second[site], second_via[site]
                # Masks in place of branches, or the stores would be conditional and slow.
                wins, places = -np.int32(cost < least), -np.int32(cost < runner_up)
                best[site], second[site] = min(cost, least), min(runner_up, max(cost, least))
                swap = (via ^ least_via) & wins
                best_via[site] = least_via ^ swap
                second_via[site] = runner_up_via ^ ((via ^ swap ^ runner_up_via) & places)
