"""What Undo calls a step that was given no name: what it changed."""

from ddp_core.i18n import N_
from ddp_core.ui.history import Work

# One change can bring others along, so the first that applies names the step.
_OF_PARTS = {
    "start_time": N_("Start time"),
    "hospitals": N_("Hospitals"),
    "products": N_("Products"),
    "orders": N_("Orders"),
    "selected": N_("Selection of hospitals"),
    "bases": N_("Bases"),
    "objective": N_("Objective"),
    "battery_sizing": N_("Battery sizing"),
    "horizon_s": N_("Horizon"),
    "budget": N_("Budget"),
    "reserve": N_("Energy reserve"),
    "wind": N_("Wind"),
    "no_fly": N_("No-fly zones"),
    "aerodrome_radius_m": N_("Aerodrome radius"),
    "zone_margin_m": N_("Zone margin"),
    "urgent_within_s": N_("Time for urgent orders"),
    "allow_unserved": N_("Allow leaving orders out"),
    "with_demands": N_("Hospitals' own demands"),
    "terrain": N_("Terrain"),
    "date": N_("Date"),
    "currency": N_("Currency symbol"),
    "solver": N_("Method"),
}
_OF_DRONES = {
    "name": N_("Name of a drone type"),
    "base": N_("Base"),
    "count": N_("Number of drones"),
    "speed_mps": N_("Speed"),
    "stop_s": N_("Stop time"),
    "turnaround_s": N_("Turnaround"),
    "endurance_s": N_("Endurance"),
    "capacity_kg": N_("Capacity"),
    "batteries": N_("Battery tiers"),
    "alpha_kw_per_kg": N_("Power"),
    "beta_kw": N_("Power"),
    "price": N_("Drone price"),
}


def step_name(before: Work, after: Work) -> str:
    changed = after.differing_from(before)
    if name := next((name for key, name in _OF_PARTS.items() if key in changed), None):
        return name
    if "fleet" not in changed:
        return N_("Settings")
    old, new = before.inputs.fleet, after.inputs.fleet
    if len(old) != len(new):
        return N_("Add a drone type") if len(new) > len(old) else N_("Remove a drone type")
    for key, name in _OF_DRONES.items():
        if [getattr(entry, key) for entry in old] != [getattr(entry, key) for entry in new]:
            return name
    return N_("Drone settings")
