"""Two plans side by side: their inputs, their figures, and who is served earlier or later."""

from collections.abc import Iterator
from typing import NamedTuple

from ddp_core.flight.flown import flown_trips
from ddp_core.formatting import clock, number, seconds_of_day
from ddp_core.i18n import N_, _
from ddp_core.plan import Plan
from ddp_core.scenario import FleetEntry, Hospital, Scenario, Site
from ddp_core.whatif.settings import SETTINGS

ABSENT = "–"
_SCENARIO_LABELS = {
    "objective": N_("Objective"),
    "battery_sizing": N_("Battery sizing"),
    "horizon_s": N_("Horizon, T (s)"),
    "budget": N_("Budget, B"),
    "distance_step_m": N_("Distances rounded to (m)"),
    "start_time": N_("Start time"),
    "currency": N_("Currency"),
}
_FLEET_LABELS = {
    "name": N_("Drone type"),
    "base": N_("Base"),
    **{key: each.label for key, each in SETTINGS.items() if key in FleetEntry.model_fields},
    "endurance_s": N_("Endurance (s)"),
    "maker_endurance_s": N_("Maker's endurance (s)"),
    "capacity_kg": N_("Capacity, Q (kg)"),
    "container_kg": N_("Container, Q_c (kg)"),
    "alpha_kw_per_kg": N_("Power per kg, α (kW/kg)"),
    "beta_kw": N_("Base power, β (kW)"),
    "energy_density_kj_per_kg": N_("Energy density, ξ (kJ/kg)"),
    "energy_price_per_kj": N_("Energy price, ε (per kJ)"),
    "price": N_("Drone price, F"),
}
_CHOICES = {
    "time": N_("Earliest last delivery"),
    "cost": N_("Lowest cost"),
    "tiers": N_("Tiers"),
    "continuous": N_("Continuous"),
}


class Difference(NamedTuple):
    label: str
    first: str
    second: str


class Measure(NamedTuple):
    key: str
    label: str
    first: float
    second: float


class Shift(NamedTuple):
    """When a hospital has all its bags in each plan, in seconds after the first plan's start."""

    hospital: Hospital
    first_s: float | None
    second_s: float | None

    @property
    def later_by_s(self) -> float | None:
        if self.first_s is None or self.second_s is None:
            return None
        return round(self.second_s - self.first_s, 3)


class _Input(NamedTuple):
    """``value`` is compared, and ``text`` shown. ``part_of`` is the key of the input it details."""

    label: str
    value: object
    text: str
    part_of: str | None = None


def input_differences(first: Scenario, second: Scenario) -> list[Difference]:
    """Every input that differs. Something that only one side has takes a single row."""
    mixed = len(first.fleet) > 1 or len(second.fleet) > 1
    ours, theirs = (dict(_inputs(scenario, mixed)) for scenario in (first, second))
    shared = ours.keys() & theirs.keys()
    differences = []
    for key, either in (ours | theirs).items():
        same = key in shared and ours[key].value == theirs[key].value
        if not same and (either.part_of is None or either.part_of in shared):
            texts = (side[key].text if key in side else ABSENT for side in (ours, theirs))
            differences.append(Difference(either.label, *texts))
    return differences


def measures(first: Plan, second: Plan) -> list[Measure]:
    labels = {
        "last_delivery_s": _("Last delivery"),
        "cost": _("Cost"),
        "drones": _("Drones"),
        "trips": _("Trips"),
        "hospitals": _("Hospitals"),
        "distance_km": _("Distance (km)"),
        "energy_kj": _("Energy (kJ)"),
    }
    columns = zip(labels.items(), _figures(first), _figures(second), strict=True)
    return [Measure(key, label, ours, theirs) for (key, label), ours, theirs in columns]


def shifts(first: Plan, second: Plan) -> list[Shift]:
    """Every hospital of either plan, from most brought forward to most put back."""
    ours, theirs = _served_s(first, 0), _served_s(second, start_offset_s(first, second))
    hospitals = {h.id: h for plan in (second, first) for h in plan.scenario.hospitals}
    found = (Shift(each, ours.get(key), theirs.get(key)) for key, each in hospitals.items())
    return sorted(found, key=lambda shift: (shift.later_by_s is None, shift.later_by_s or 0))


def start_offset_s(first: Plan, second: Plan) -> int:
    """How much later in the day the second plan starts."""
    return seconds_of_day(second.scenario.start_time) - seconds_of_day(first.scenario.start_time)


def _served_s(plan: Plan, offset_s: float) -> dict[str, float]:
    stops = sorted((stop for trip in plan.trips for stop in trip.stops), key=lambda s: s.time_s)
    return {stop.hospital: stop.time_s + offset_s for stop in stops}


def _figures(plan: Plan) -> tuple[float, ...]:
    return (
        plan.last_delivery_s or 0.0,
        plan.cost or 0.0,
        len(plan.drones),
        len(plan.trips),
        len(plan.scenario.hospitals),
        round(sum(flown.distance_m for flown in flown_trips(plan)) / 1000, 3),
        round(sum(trip.energy_kj for trip in plan.trips), 2),
    )


def _inputs(scenario: Scenario, mixed: bool) -> Iterator[tuple[str, _Input]]:
    for key, label in _SCENARIO_LABELS.items():
        value = getattr(scenario, key)
        text = _(_CHOICES[value]) if key in ("objective", "battery_sizing") else _text(value)
        yield key, _Input(_(label), value, text)
    reserve = SETTINGS["reserve"]
    percent = _text(scenario.reserve * reserve.scale)
    yield "reserve", _Input(_(reserve.label), scenario.reserve, percent)
    if wind := scenario.wind:
        text = _("{speed} m/s from {direction}°")
        text = text.format(speed=_text(wind.speed_mps), direction=_text(wind.from_deg))
        yield "wind", _Input(_("Wind"), wind, text)
    for index, entry in enumerate(scenario.fleet, start=1):
        yield from _fleet_inputs(entry, index, mixed)
    for zone in scenario.no_fly:
        label = _("No-fly zone {name}").format(name=zone.name).strip()
        text = f"⌀ {_text(2 * zone.radius_m)} m" if zone.radius_m else _("Polygon")
        yield f"zone {zone!r}", _Input(label, zone, text)
    for base in scenario.bases:
        label = _("Base {name}").format(name=base.label)
        yield f"base {base.id}", _Input(label, _place(base), _place(base))
    for hospital in scenario.hospitals:
        key, label, due_s = f"hospital {hospital.id}", hospital.label, hospital.deliver_by_s
        yield key, _Input(label, hospital.demand_kg, f"{_text(hospital.demand_kg)} kg")
        place = _place(hospital)
        yield f"place {key}", _Input(f"{label}: {_('Location')}", place, place, key)
        due = ABSENT if due_s is None else clock(scenario.start_time, due_s, seconds=True)
        yield f"due {key}", _Input(f"{label}: {_('Deliver by')}", due, due, key)


def _fleet_inputs(entry: FleetEntry, index: int, mixed: bool) -> Iterator[tuple[str, _Input]]:
    owner = _("Fleet {number}").format(number=index)
    prefix = f"{owner}: " if mixed else ""
    yield owner, _Input(owner, None, f"{entry.count} × {entry.name}")
    for key, label in _FLEET_LABELS.items():
        value = getattr(entry, key)
        yield f"{owner} {key}", _Input(prefix + _(label), value, _text(value), owner)
    for tier in entry.batteries:
        label = prefix + _("{mass} kg battery (energy; price)").format(mass=_text(tier.mass_kg))
        text = f"{_text(tier.energy_kj)} kJ; {_text(tier.price)}"
        yield f"{owner} {tier.mass_kg}", _Input(label, tier, text, owner)


def _place(site: Site) -> str:
    text = f"{number(site.lat, 6)}; {number(site.lon, 6)}"
    return _("{place}, cleared").format(place=text) if site.cleared else text


def _text(value: float | str | None) -> str:
    if value is None:
        return _("No limit")
    return value if isinstance(value, str) else number(value, 6)
