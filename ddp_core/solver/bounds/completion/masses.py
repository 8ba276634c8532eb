"""Loads and batteries as the tables see them."""

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.kernels.jit import Records
from ddp_core.solver.bounds.completion.lookup import BATTERY, SLACK
from ddp_core.solver.bounds.duals import Duals
from ddp_core.solver.bounds.q_routes.levels import least_lossy_step_kg
from ddp_core.solver.core.instance import Instance

# Only a very light load gets more than the usual, with a step of at least this share of it.
_USUAL_ROOMS, MOST_ROOMS, _NEARLY_LIGHTEST = 100, 500, 0.8
_MOST_PARTS = 12  # of a load, to make a step
_SIZED_BATTERIES = 48


def load_step_kg(instance: Instance) -> float:
    """One that every load reaches; 0 if a drone would lift too many of any such."""
    loads_kg = instance.sites["load_kg"][1:]
    most_kg = max(most_room_kg(instance, fleet) for fleet in range(len(instance.fleet)))
    steps_kg = (np.unique(loads_kg)[:, None] / np.arange(1, _MOST_PARTS)).ravel()
    least_kg = np.clip(
        _NEARLY_LIGHTEST * loads_kg.min(), most_kg / MOST_ROOMS, most_kg / _USUAL_ROOMS
    )
    steps_kg = steps_kg[(steps_kg >= least_kg) & (steps_kg <= loads_kg.min())]
    return least_lossy_step_kg(loads_kg, steps_kg) if len(steps_kg) and most_kg > 0 else 0.0


def most_room_kg(instance: Instance, fleet: int) -> float:
    """For load, beside the lightest battery."""
    group = instance.fleet[fleet]
    masses_kg = instance.tiers["mass_kg"][fleet, : max(group["tier_count"], 0)]
    return float(group["capacity_kg"] - (masses_kg.min() if len(masses_kg) else 0.0)) + SLACK


def batteries_of(instance: Instance, duals: Duals, fleet: int) -> Records:
    group = instance.fleet[fleet]
    if instance.continuous:
        most_kg = min(group["max_battery_kg"], group["capacity_kg"]) + SLACK
        edges_kg = np.linspace(0, most_kg, _SIZED_BATTERIES + 1)
        parts = [edges_kg[:-1], edges_kg[1:] * group["usable_kj_per_kg"], 0 * edges_kg[1:]]
    else:
        tiers = instance.tiers[fleet, : group["tier_count"]]
        charges = duals.per_money * tiers["price"]
        parts = [tiers["mass_kg"], tiers["usable_kj"], charges]
    return np.array(sorted(zip(*parts, strict=True)), BATTERY)


def longest_flight_s(instance: Instance, fleet: int, batteries: Records) -> float:
    group = instance.fleet[fleet]
    mass_kg = batteries["mass_kg"] + instance.box_kg[fleet].min()
    power_kw = (group["alpha"] * mass_kg + group["beta_kw"]).clip(1 / NEVER)
    flights_s = (batteries["usable_kj"] + SLACK) / power_kw
    return float(min(flights_s.max(initial=0.0), group["endurance_s"])) + SLACK
