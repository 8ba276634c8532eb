"""A built-in scenario as the whole numbers that a general router takes."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ddp_core.flight.legs import Legs

TICKS_PER_S = 10
GRAMS_PER_KG = 1000

# For each drone, its trips; for each trip, its hospitals by index.
Routes = list[list[list[int]]]


class Loading(NamedTuple):
    """A stand-in for energy: the load cap, and how much heavier a far hospital's bags count."""

    cap_kg: float
    distance_exponent: float


class Problem(NamedTuple):
    """Site 0 is the base, and site ``i + 1`` is hospital ``i``."""

    leg_ticks: NDArray[np.int64]
    turnaround_ticks: int
    horizon_ticks: int
    demands_g: list[int]
    load_cap_g: int
    drones: int

    @classmethod
    def of(cls, legs: Legs, loading: Loading) -> Self:
        scenario = legs.scenario
        (entry,) = scenario.fleet
        outward_s = legs.times_s(0)[0, 1:]
        weights = (outward_s / outward_s.mean()) ** loading.distance_exponent
        counted_kg = np.minimum(weights * [h.demand_kg for h in scenario.hospitals], loading.cap_kg)
        return cls(
            leg_ticks=np.rint(legs.times_s(0) * TICKS_PER_S).astype(np.int64),
            turnaround_ticks=round(entry.turnaround_s * TICKS_PER_S),
            horizon_ticks=round((scenario.horizon_s or 1e6) * TICKS_PER_S),
            demands_g=[round(kg * GRAMS_PER_KG) for kg in counted_kg],
            load_cap_g=round(loading.cap_kg * GRAMS_PER_KG),
            drones=entry.count,
        )
