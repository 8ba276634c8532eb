"""Masses in whole steps. Every rounding is in a trip's favour."""

from typing import NamedTuple

import numpy as np

from ddp_core.kernels.jit import Floats, Ints
from ddp_core.solver.core.instance import Instance

_MOST_LEVELS = 60
# A coarser step is taken if it loses at most this much more of the load.
_NEAR_ENOUGH = 0.005
_SLACK = 1e-6


class Levels(NamedTuple):
    """By the steps of cargo that a drone has room for: 0 is at its full capacity."""

    power_kw: Floats  # at least
    usable_kj: Floats  # at most, if it carries only its battery; 0 if none is that heavy


def best_step_kg(loads_kg: Floats, most_kg: float) -> float:
    counts = np.arange(1, _MOST_LEVELS + 1)
    steps_kg = np.concatenate([most_kg / counts, loads_kg.min() / counts])
    return least_lossy_step_kg(loads_kg, steps_kg[steps_kg >= most_kg / _MOST_LEVELS])


def least_lossy_step_kg(loads_kg: Floats, steps_kg: Floats) -> float:
    """The one of these that loses least when loads are rounded down to it."""
    steps_kg = np.sort(steps_kg)[::-1]
    steps = steps_in(loads_kg[:, None], steps_kg)
    kept = steps.sum(axis=0) * steps_kg / loads_kg.sum() * (steps > 0).mean(axis=0)
    return float(steps_kg[np.argmax(kept >= kept.max() - _NEAR_ENOUGH)])


def steps_in(kg: Floats, step_kg: Floats | float) -> Ints:
    return np.floor(kg / step_kg + 1e-9).astype(np.int32)


def levels_of(instance: Instance, fleet: int, step_kg: float) -> Levels:
    group = instance.fleet[fleet]
    room = np.arange(int(steps_in(group["max_load_kg"] + _SLACK, step_kg)) + 1)
    most_kg = group["capacity_kg"] + _SLACK - step_kg * room
    if instance.continuous:
        battery_kg, short_kg = np.minimum(most_kg, group["max_battery_kg"] + _SLACK), step_kg
        usable_kj = group["usable_kj_per_kg"] * battery_kg.clip(0)
    else:
        tiers, usable_kj = instance.tiers[fleet, : group["tier_count"]], np.zeros(len(room))
        at = steps_in(group["capacity_kg"] - tiers["mass_kg"] + _SLACK, step_kg)
        short_kg = (most_kg[at] - tiers["mass_kg"]).max(initial=0.0)
        np.maximum.at(usable_kj, at, tiers["usable_kj"] + _SLACK)
    aboard_kg = (most_kg - short_kg - _SLACK).clip(0) + instance.box_kg[fleet].min()
    return Levels(group["alpha"] * aboard_kg + group["beta_kw"], usable_kj)
