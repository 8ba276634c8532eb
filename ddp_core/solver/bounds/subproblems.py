"""Turn the master's duals into the form that labels use for one group of drones."""

import math

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.kernels.jit import Floats
from ddp_core.solver.bounds.duals import Duals
from ddp_core.solver.bounds.joining import Subproblem
from ddp_core.solver.core.instance import Instance


class Subproblems:
    def __init__(self, instance: Instance, fleet: int, loads_kg: Floats) -> None:
        self._instance, self._fleet, self._group = instance, fleet, instance.fleet[fleet]
        self._batteries = self._best_batteries(loads_kg)
        self._far_s = float(instance.out_s.min(axis=0).max())

    def _best_batteries(self, loads_kg: Floats) -> tuple[float, Floats]:
        """The most energy in a kilogram, and the heaviest that is lifted with each load."""
        group = self._group
        room_kg = np.minimum(group["max_battery_kg"], group["capacity_kg"] - loads_kg) + 1e-6
        if self._instance.continuous:
            return float(group["usable_kj_per_kg"]), room_kg
        tiers = self._instance.tiers[self._fleet, : group["tier_count"]]
        lifted_kg = tiers["mass_kg"] * (tiers["mass_kg"] <= room_kg[:, None])
        densest = (tiers["usable_kj"] / tiers["mass_kg"]).max(initial=0.0)
        return float(densest), lifted_kg.max(axis=1, initial=0.0)

    def of(self, duals: Duals, cap_s: float, last: int, haste: float) -> Subproblem:
        """Labels pay for time as they go, with ``haste`` of the timeline's steepest price."""
        fleet, (step_s, _, prices), by_time = self._fleet, duals.times, np.zeros((0, 0))
        per_kj = float(duals.per_money * self._group["price_per_kj"] * self._instance.continuous)
        per_second = float(duals.per_second[fleet])
        if step_s:
            starts, ends = prices[fleet, 0], prices[fleet, last]
            steepest = max(starts[-1] / len(starts), prices[fleet, 1, -1] - prices[fleet, 1, -2])
            by_time = self._least_by_time(starts, ends, step_s, haste * steepest)
            cap_s, per_second = duals.times.cap_s + 1e-6, per_second + haste * steepest / step_s
        elif cap_s > 3 * self._far_s:
            # A cap that few trips reach only weakens dominance.
            cap_s = math.inf
        return Subproblem(fleet, last, cap_s, per_second, per_kj, step_s, by_time, *self._batteries)

    def _least_by_time(self, starts: Floats, ends: Floats, step_s: float, paid: float) -> Floats:
        """``paid`` is for each step of work."""
        points = np.arange(len(starts))
        after = points[:, None] + points
        unflown = (after >= points[-1]) | (points < int(self._group["ready_s"] / step_s))
        table = np.where(unflown, NEVER, ends[after.clip(max=points[-1])] - starts)
        table = np.minimum.accumulate(table, axis=1) - paid * points[:, None]
        return np.minimum.accumulate(table[::-1], axis=0)[::-1].copy()
