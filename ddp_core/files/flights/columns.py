"""The headers and units of a sheet of flights, in English and Portuguese."""

import re
from typing import Literal

from ddp_core.files.intake.headers import Vocabulary, header_words
from ddp_core.files.intake.kinds import TableKind
from ddp_core.files.intake.values import Cell
from ddp_core.i18n import N_

# Battery, box and cargo; those and the drone; the cargo alone.
MassKind = Literal["carried", "takeoff", "cargo"]

_MASS = r"(mass|massa|weight|peso|kg)"
_BATTERY = r"(battery|bateria)"
_CARGO = r"(payload|cargo|carga)"
_TAKEOFF = r"(take ?off|decolagem|tow|auw|all up|gross|bruto|bruta)"
_ENERGY = r"(wh|kwh|kj|mj|mah|ah)"
_TIME = r"(time|tempo|duration|duracao)"
# A clock's time of day, and what a battery holds or has left, are not what a flight took.
_NOT_A_SPAN = r"(?!.*\b(start|end|inicio|fim|date|data|take ?off|decolagem|landing|pouso)\b)"
_NOT_USED = r"(?!.*\b(capacity|capacidade|left|remaining|restante|initial|inicial|final|km)\b)"


def _with(*words: str) -> str:
    return "".join(rf"(?=.*\b{each}\b)" for each in words) + ".*"


FLIGHT_HEADERS = Vocabulary(
    {
        "energy": [
            _NOT_USED + _with(r"(used|consumed|consumo|consumida|gasta|usada|utilizada)"),
            _NOT_USED + _with(r"(energy|energia|consumption)"),
            _NOT_USED + _with(_ENERGY),
        ],
        "time": [
            _with(r"(duration|duracao|flight time|tempo de voo)"),
            _NOT_A_SPAN + _with(_TIME),
            r"(t |flight |voo )?(s|min|seconds|segundos|minutes|minutos)",
        ],
        "battery": [rf"(?!.*\b{_CARGO}\b)" + _with(_BATTERY, _MASS), rf"{_BATTERY} g"],
        "mass": [
            _with(_BATTERY, _CARGO),
            _with(r"(carried|aboard|bordo|embarcad[ao]|transportad[ao])", _MASS),
            _with(_TAKEOFF, _MASS),
            _with("total", _MASS),
            _with(_CARGO),
            r"(?!.*\b(empty|vazio|vazia|box|caixa|drone)\b)" + _with(_MASS),
            r"(tow|auw|load|m)( kg| g| lb)?",
        ],
    }
)

NEEDED = ("mass", "time", "energy")
FLIGHT_LOG = TableKind(
    "flights",
    FLIGHT_HEADERS,
    {
        "mass": N_("Mass"),
        "battery": N_("Battery's mass"),
        "time": N_("Flight time"),
        "energy": N_("Energy used"),
        "status": N_("Status"),
    },
    marks=[(role,) for role in NEEDED],
    amounts=("time", "energy"),
    offers={"status": ("status",)},
)

# Each unit's size in kg, s or kJ, and the words for it.
UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "mass": {
        "kg": (1, "kgs?|quilos?"),
        "g": (0.001, "g|grams?|gramas?"),
        "lb": (0.45359237, "lbs?"),
    },
    "time": {
        "min": (60, "mins?|minutes?|minutos?|mm ss"),
        "s": (1, "s|secs?|seg|seconds?|segundos?"),
        "h": (3600, "h|hrs?|hours?|horas?|hh mm"),
    },
    "energy": {
        "Wh": (3.6, "w ?h|watts? (hours?|horas?)"),
        "kJ": (1, "k ?j"),
        "kWh": (3600, "k ?w ?h"),
        "J": (0.001, "j|joules?"),
        "MJ": (1000, "mj"),
    },
}
UNITS["battery"] = UNITS["mass"]


def unit_named(role: str, words: str) -> str | None:
    """The last unit among ``words``."""
    units = UNITS[role].items()
    found = {
        unit: match
        for unit, (_size, names) in units
        if (match := re.search(rf"\b({names})\b", words))
    }
    # "k wh" also holds "wh", and "hh mm ss" both of its halves.
    return min(found, key=lambda unit: (-found[unit].end(), found[unit].start()), default=None)


def is_charge(words: str) -> bool:
    return bool(re.search(r"\b(m ?ah|ah|pct|percent|percentual)\b", words))


def mass_kind(title: Cell) -> MassKind | None:
    """None where the header could mean more than one, as "Mass" and "Total mass" do."""
    words = header_words(title)
    if re.fullmatch(_with(_TAKEOFF), words):
        return None if re.fullmatch(_with(_CARGO), words) else "takeoff"
    if re.fullmatch(_with(_BATTERY, _CARGO), words):
        return None if re.search(r"\b(drone|without|sem)\b", words) else "carried"
    return "cargo" if re.fullmatch(_with("(payload|carga (util|paga))"), words) else None
