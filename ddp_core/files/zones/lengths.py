"""Lengths as map files give them, with the unit in the value, the property's name or another."""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from ddp_core.files.intake.values import folded, mark_in_doubt, parse_number
from ddp_core.files.maps.layers import FOOT_M

METRES_IN = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "metro", "metros"), 1.0),
    "km": 1000.0,
    **dict.fromkeys(("ft", "feet", "pes"), FOOT_M),
    **dict.fromkeys(("nm", "nmi"), 1852.0),
    "fl": 100 * FOOT_M,
}
_DIGITS = re.compile(r"[-−]?[0-9](?:[0-9., ]*[0-9])?")


class Length(NamedTuple):
    """``unit_m`` is None where nothing says it. ``words`` are those of the name and the value."""

    amount: float
    unit_m: float | None
    words: frozenset[str]


def words_of(text: Any) -> list[str]:
    """Of lowerLimit, lower_limit and FL150 alike."""
    return re.findall(r"[^\W\d]+", folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", str(text))))


def length_of(key: str, value: Any, unit: Any = "") -> Length | None:
    """None unless the value holds one plain number. 1.500 could be either of two."""
    numbers = _DIGITS.findall(str(value)) if type(value) in (int, float, str) else []
    if len(numbers) != 1 or (isinstance(value, str) and mark_in_doubt(numbers[0])):
        return None
    if (amount := parse_number(value if isinstance(value, float) else numbers[0])) is None:
        return None
    own, named = words_of(value), words_of(key)
    units = (METRES_IN[word] for word in (*own, *named, *words_of(unit)) if word in METRES_IN)
    return Length(amount, next(units, None), frozenset((*own, *named)))


def keys_meaning(
    properties: Mapping[str, Any], meanings: Collection[str], beside: Collection[str] = ()
) -> list[str]:
    """Those whose words spell one of ``meanings``, but for a unit and the words ``beside``."""

    def meaning(key: str) -> str:
        return "".join(w for w in words_of(key) if w not in METRES_IN and w not in beside)

    return [key for key, value in properties.items() if meaning(key) in meanings and _given(value)]


def _given(value: Any) -> bool:
    return value is not None and value != ""
