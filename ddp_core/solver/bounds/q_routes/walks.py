"""Trips relaxed to q-routes (Christofides, Mingozzi and Toth 1981), which are quick to price.

A q-route may repeat a visit, though not at once. Its mass falls by whole levels from the drone's
capacity to its battery, so one table serves every battery. Its energy has a price and no limit.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.kernels.jit import Flags, Floats, Ints
from ddp_core.solver.bounds.q_routes.levels import Levels
from ddp_core.solver.bounds.q_routes.sweep import Paths, direct_paths, sweep

# Of the largest sum: more than single precision loses on one leg.
_ROUNDING = 1e-6


class Prices(NamedTuple):
    visits: Floats  # [site]
    per_last: float  # for being a drone's last trip
    per_kj: float


class Routes(NamedTuple):
    stops: Ints  # [route, position]; 0 where there is none
    work_s: Floats
    last: Flags
    spare_kj: Floats  # negative if it cannot be flown


class QRoutes:
    """Those of one group of drones over the first few sites, which ``steps`` gives the loads of."""

    def __init__(self, times: Floats, steps: Ints, levels: Levels, turnaround_s: float) -> None:
        self._steps, self._levels, self._turnaround_s = steps, levels, turnaround_s
        self._times = times[: len(steps), : len(steps)]
        self._leaving = self._times.astype(np.float32, order="C")
        self._arriving = self._times.T.astype(np.float32, order="C")

    def price(self, prices: Prices, first: int) -> tuple[Floats, Routes]:
        """The least reduced cost through each site from ``first`` on, and routes that gain."""
        ahead, behind = self._paths(prices)
        sites = np.arange(first, len(self._steps))
        # By the level on arrival, the level of ``behind`` on leaving.
        left = np.arange(len(ahead.best))[::-1, None] - self._steps[sites]
        start = Paths._make(each[:, first:] for each in ahead)
        rest = Paths._make(each[left.clip(0), sites] for each in behind)
        turns_back = (start.best_via == rest.best_via) & (rest.best_via > 0)
        other_start = turns_back & (start.second + rest.best < start.best + rest.second)
        other_rest = turns_back & ~other_start
        costs = np.where(left >= 0, -prices.visits[sites], np.inf)
        costs += np.where(other_start, start.second, start.best)
        costs += np.where(other_rest, rest.second, rest.best)
        least = costs.min(axis=0)
        _, gaining = np.unique(least.clip(max=0).round(2), return_index=True)
        gaining = gaining[least[gaining] < 0]
        at = levels, _ = costs[:, gaining].argmin(axis=0), gaining
        earlier = self._traced(ahead, levels, sites[gaining], other_start[at])
        later = self._traced(behind, left[at], sites[gaining], other_rest[at])
        stops = np.column_stack([earlier[:, ::-1], sites[gaining], later])
        routes = self._measured(stops, levels - self._steps[earlier].sum(axis=1), prices)
        return least - self._rounding(prices), routes

    def _paths(self, prices: Prices) -> tuple[Paths, Paths]:
        """From the base to the arrival at each site, and from leaving it to the base."""
        power_kw, usable_kj = self._levels
        per_second = (1 + prices.per_kj * power_kw).astype(np.float32)
        earned = prices.visits[: len(self._steps)].astype(np.float32)
        ahead = direct_paths(per_second[:, None] * self._times[0])
        sweep(ahead, self._leaving, per_second, self._steps, earned)
        home_s = self._times[:, 0].clip(max=1e30)
        home = np.minimum(home_s + self._turnaround_s, prices.per_last)
        home = home + prices.per_kj * (power_kw[:, None] * home_s - usable_kj[:, None])
        behind = direct_paths(np.where(usable_kj[:, None] > 0, home, np.inf)[::-1])
        sweep(behind, self._arriving, per_second[::-1].copy(), self._steps, earned)
        return ahead, behind

    def _rounding(self, prices: Prices) -> float:
        """A trip that gains pays less than it earns, so none of its sums is larger."""
        legs, steps = len(self._levels.power_kw), self._steps[1:]
        earned = legs * (prices.visits[1 : len(self._steps)] / steps).max()
        return float(_ROUNDING * legs * (earned + prices.per_kj * self._levels.usable_kj.max()))

    def _traced(self, paths: Paths, levels: Ints, sites: Ints, second: Flags) -> Ints:
        """By path: the sites between each of these and the base, and then zeros."""
        trail = []
        while True:
            via = np.where(second, paths.second_via[levels, sites], paths.best_via[levels, sites])
            trail.append(via := via * (sites > 0))
            if not via.any():
                return np.column_stack(trail)
            levels = levels - self._steps[via]
            second, sites = paths.best_via[levels, via] == sites, via

    def _measured(self, stops: Ints, first_levels: Ints, prices: Prices) -> Routes:
        (power_kw, usable_kj), starts, ends = self._levels, stops[:, :-1], stops[:, 1:]
        legs_s = np.where((starts > 0) | (ends > 0), self._times[starts, ends], 0.0)
        levels = first_levels[:, None] + self._steps[starts].cumsum(axis=1)
        spare_kj = usable_kj[levels[:, -1]] - (legs_s * power_kw[levels]).sum(axis=1)
        home_s = (legs_s * (ends == 0)).sum(axis=1)
        last = home_s + self._turnaround_s > prices.per_last
        work_s = legs_s.sum(axis=1) + np.where(last, -home_s, self._turnaround_s)
        return Routes(stops, work_s, last, spare_kj)
