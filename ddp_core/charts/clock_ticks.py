"""Clock times on an axis whose values are seconds after the start."""

import math
from typing import Any

from ddp_core.formatting import DAY_S, clock, seconds_of_day

_ROUND_STEPS_S = [60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)]
_MOST_TICKS = 9


def clock_ticks(start_time: str, until_s: float) -> dict[str, Any]:
    """Axis options for ticks at round times of day, up to ``until_s``."""
    least_s = until_s / _MOST_TICKS
    whole_days_s = DAY_S * math.ceil(least_s / DAY_S)
    step_s = next((each for each in _ROUND_STEPS_S if each >= least_s), whole_days_s)
    ticks = range(-seconds_of_day(start_time) % step_s, math.floor(until_s) + 1, step_s)
    return {"tickvals": list(ticks), "ticktext": [clock(start_time, tick) for tick in ticks]}
