"""Limits on a run's batteries.

Most packings that nearly fit waste a kilogram on some battery, and they hide those that do fit.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Route, Routing, measure_route


class BatteryLimits(NamedTuple):
    heaviest_kg: float = NEVER
    extra_kg: float = NEVER  # by which all together outweigh the cheapest tier


def least_heaviest_kg(instance: Instance) -> float:
    """The battery that the most demanding visit takes on a trip of its own."""
    fleets, visits = range(len(instance.fleet)), range(1, instance.size + 1)
    solos = ([measure_route(instance, fleet, (visit,)) for fleet in fleets] for visit in visits)
    return max(min(_battery_kg(instance, route) for route in routes) for routes in solos)


def limits_near(instance: Instance, best: Routing, needed_kg: float) -> list[BatteryLimits]:
    """None, the plan's own, and a tier less. They allow a battery of ``needed_kg``."""
    if instance.continuous:
        return [BatteryLimits()]
    routes, masses_kg = [route for day in best.days for route in day], instance.tiers["mass_kg"]
    flown_kg = np.array([_battery_kg(instance, route) for route in routes])
    extra_kg = float((flown_kg - masses_kg[[route.fleet for route in routes], 0]).sum())
    heaviest_kg = float(flown_kg.max())
    lighter_kg = float(masses_kg[masses_kg < heaviest_kg].max(initial=0.0))
    limits = [BatteryLimits(), BatteryLimits(heaviest_kg, extra_kg)]
    if lighter_kg >= needed_kg:
        limits.append(BatteryLimits(heaviest_kg=lighter_kg))
    less_kg = extra_kg - (heaviest_kg - lighter_kg)
    if less_kg >= needed_kg - masses_kg[:, 0].max():
        limits.append(BatteryLimits(extra_kg=less_kg))
    return limits


def _battery_kg(instance: Instance, route: Route) -> float:
    tiers = instance.tiers[route.fleet, : max(instance.fleet["tier_count"][route.fleet], 0)]
    return float(tiers["mass_kg"][tiers["price"] == route.price].min(initial=NEVER))
