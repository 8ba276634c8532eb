"""A built-in scenario as the whole numbers that a general router takes."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ddp_core.flight.legs import Legs

TICKS_PER_S = 10
GRAMS_PER_KG = 1000

# For each drone, its trips; for each trip, its hospitals by index.
Routes = list[list[list[int]]]


class Problem(NamedTuple):
    """Site 0 is the base, and site ``i + 1`` is hospital ``i``."""

    leg_ticks: NDArray[np.int64]
    turnaround_ticks: int
    horizon_ticks: int
    demands_g: list[int]
    load_cap_g: int
    drones: int

    @classmethod
    def of(cls, legs: Legs, load_cap_kg: float) -> Self:
        scenario = legs.scenario
        (entry,) = scenario.fleet
        return cls(
            leg_ticks=np.rint(legs.times_s(0) * TICKS_PER_S).astype(np.int64),
            turnaround_ticks=round(entry.turnaround_s * TICKS_PER_S),
            horizon_ticks=round((scenario.horizon_s or 1e6) * TICKS_PER_S),
            demands_g=[round(h.demand_kg * GRAMS_PER_KG) for h in scenario.hospitals],
            load_cap_g=round(load_cap_kg * GRAMS_PER_KG),
            drones=entry.count,
        )
