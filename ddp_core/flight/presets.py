"""The thesis's two electric drones, and which of their values no maker has published."""

from typing import NamedTuple

from ddp_core.scenario import FleetEntry


class Preset(NamedTuple):
    entry: FleetEntry
    assumed: frozenset[str]


_ASSUMED_BY_THE_THESIS = frozenset(
    {
        *("stop_s", "turnaround_s", "container_kg", "price", "batteries"),
        *("alpha_kw_per_kg", "beta_kw", "energy_density_kj_per_kg", "energy_price_per_kj"),
    }
)

PRESETS = {
    "HE-190ES": Preset(FleetEntry(), _ASSUMED_BY_THE_THESIS),
    # The thesis gives only its speed and its 16 kg, container included. The rest is the HE-190ES's.
    "HE-220E": Preset(
        FleetEntry(name="HE-220E", capacity_kg=15.0),
        _ASSUMED_BY_THE_THESIS | {"max_battery_kg", "maker_endurance_s"},
    ),
}


def assumed_keys(entry: FleetEntry) -> set[str]:
    """The fields in which an entry named after a preset still holds an assumed value."""
    return {
        key
        for name, preset in PRESETS.items()
        if entry.name.startswith(name)
        for key in preset.assumed
        if getattr(entry, key) == getattr(preset.entry, key)
    }
