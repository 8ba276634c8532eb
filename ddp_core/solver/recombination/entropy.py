"""The shares of most entropy under linear limits, by Newton's method on the dual."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddp_core.kernels.jit import Flags, Floats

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


def even_shares(limits: Limits, priors: Floats) -> tuple[Floats, Floats] | None:
    """Each is its prior, of 1 or more, times the exponential of what its entries are worth.

    Returns them and the limits' prices, or None if no shares of up to 1 meet the limits.
    """

    def dual(prices: Floats) -> tuple[float, Floats, Floats]:
        shares = priors * np.exp((limits.entries @ prices).clip(-300, 30))
        return float(shares.sum() - limits.totals @ prices), shares, prices

    value, shares, prices = dual(np.where(limits.is_upper, 0.0, -1.0))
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
    return shares, prices


def _newton_step(limits: Limits, shares: Floats, prices: Floats) -> Floats:
    """The price of an upper limit stops at 0."""
    rows, lacking = np.flatnonzero(shares > _NEGLIGIBLE), limits.totals - shares @ limits.entries
    scaled = limits.entries[rows].multiply(np.sqrt(shares[rows, None])).tocsr()
    curvature = (scaled.T @ scaled).toarray()
    curvature += np.diag(_DAMPING * (_LEAST_DAMPING + np.abs(lacking)))
    free = np.ones(len(prices), bool)
    while True:
        step = -prices * ~free
        pull = (lacking - curvature @ step)[free]
        step[free] = np.linalg.solve(curvature[np.ix_(free, free)], pull)
        if not (crossing := limits.is_upper & (prices + step > 0)).any():
            return step
        free &= ~crossing
