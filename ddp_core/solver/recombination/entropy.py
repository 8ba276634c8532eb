"""The shares of most entropy under linear limits, by Newton's method on the dual."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddp_core.kernels.jit import Flags, Floats, Ints, kernel

_MOST_STEPS, _SETTLED = 25, 0.05
_DAMPING, _LEAST_DAMPING = 0.01, 0.03
_STEP_LENGTHS = 0.35 ** np.arange(8)
_NEGLIGIBLE = 1e-4  # a share that adds little to the curvature


class Limits(NamedTuple):
    entries: sparse.csr_array  # [share, limit]
    totals: Floats
    equations: int  # the first so many hold exactly, and the others at most

    @property
    def is_upper(self) -> Flags:
        return np.arange(len(self.totals)) >= self.equations


class Even(NamedTuple):
    shares: Floats
    prices: Floats  # of the limits
    entropy: float  # about the logarithm of the number of ways to meet the limits


def even_shares(limits: Limits, priors: Floats, start: Floats | None = None) -> Even | None:
    """Each is its prior, of 1 or more, times the exponential of what its entries are worth.

    None if no shares of up to 1 meet the limits. The prices of like limits are a good ``start``.
    """

    def dual(prices: Floats) -> tuple[float, Floats, Floats]:
        shares = priors * np.exp((limits.entries @ prices).clip(-300, 30))
        return float(shares.sum() - limits.totals @ prices), shares, prices

    value, shares, prices = dual(np.where(limits.is_upper, 0.0, -1.0) if start is None else start)
    for _ in range(_MOST_STEPS):
        before, step = value, _newton_step(limits, shares, prices)
        for length in _STEP_LENGTHS:
            if (tried := dual(prices + length * step))[0] < value:
                value, shares, prices = tried
                break
        if value < 0:
            return None
        if value > before - _SETTLED:
            break
    return Even(shares, prices, value)


def _newton_step(limits: Limits, shares: Floats, prices: Floats) -> Floats:
    """The price of an upper limit stops at 0."""
    entries, lacking = limits.entries, limits.totals - shares @ limits.entries
    half = np.diag(_DAMPING / 2 * (_LEAST_DAMPING + np.abs(lacking)))
    starts, columns = (np.asarray(each, np.int32) for each in (entries.indptr, entries.indices))
    _add_curvature(starts, columns, entries.data, shares, half)
    curvature = half + half.T
    free = np.ones(len(prices), bool)
    while True:
        step = -prices * ~free
        pull = (lacking - curvature @ step)[free]
        step[free] = np.linalg.solve(curvature[np.ix_(free, free)], pull)
        if not (crossing := limits.is_upper & (prices + step > 0)).any():
            return step
        free &= ~crossing


@kernel
def _add_curvature(
    starts: Ints, limits: Ints, entries: Floats, shares: Floats, half: Floats
) -> None:
    """Of a sparse matrix's rows. The whole is ``half`` and its transpose."""
    for row in range(len(shares)):
        for one in range(starts[row], starts[row + 1] * (shares[row] > _NEGLIGIBLE)):
            line, scaled = half[limits[one]], shares[row] * entries[one]
            line[limits[one]] += scaled * entries[one] / 2
            for other in range(one + 1, starts[row + 1]):
                line[np.uint32(limits[np.uint32(other)])] += scaled * entries[np.uint32(other)]
