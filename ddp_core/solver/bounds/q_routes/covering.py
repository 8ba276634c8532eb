"""A linear program, min c·x with A x ≥ b and x ≥ 0, solved roughly and a little at a time.

The steps are Pock and Chambolle's (2011), anchored as in Halpern's method (Lu and Yang 2024).
"""

import numpy as np
from scipy import sparse

from ddp_core.kernels.jit import Floats

# A row in few columns would otherwise take steps that the next columns undo.
_FEWEST_COLUMNS = 20.0


class Covering:
    def __init__(self, limits: Floats, prices: Floats, price_scale: float) -> None:
        """``price_scale`` is about how far the prices are from their best."""
        self.limits, self.prices, self._price_scale = limits, prices, price_scale
        self._columns = sparse.csr_array((0, len(limits)))
        self._costs, self._shares = np.zeros(0), np.zeros(0)

    def add(self, costs: Floats, columns: sparse.csr_array, most: int) -> None:
        """Beyond the ``most`` that are kept, the dearest unused columns make room."""
        reduced = self._costs - self._columns @ self.prices
        kept = np.argsort(np.where(self._shares > 1e-4, -np.inf, reduced), kind="stable")[:most]
        self._columns = sparse.vstack([self._columns[kept], columns], format="csr")
        self._costs = np.append(self._costs[kept], costs)
        self._shares = np.append(self._shares[kept], np.zeros(len(costs)))

    def improve(self, steps: int) -> None:
        columns, rows, sizes = self._columns, self._columns.T.tocsr(), abs(self._columns)
        by_column = 1 / (self._price_scale * sizes.sum(axis=1))
        by_row = self._price_scale / sizes.sum(axis=0).clip(min=_FEWEST_COLUMNS)
        shares, prices = first_shares, first_prices = self._shares, self.prices
        for step in range(steps):
            self._shares = (shares - by_column * (self._costs - columns @ prices)).clip(min=0)
            shares = 2 * self._shares - shares
            self.prices = (prices + by_row * (self.limits - rows @ shares)).clip(min=0)
            prices = 2 * self.prices - prices
            shares += (first_shares - shares) / (step + 2)
            prices += (first_prices - prices) / (step + 2)
