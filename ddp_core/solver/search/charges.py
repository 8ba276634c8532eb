"""The one rule by which a charge follows its limit."""

import math

from ddp_core.flight.energy import TOLERANCE
from ddp_core.kernels.jit import inlined


@inlined
def adapted(
    charge: float, excess: float, pace: float, part: float, limits: tuple[float, float]
) -> float:
    """It moves by about ``pace`` of itself, so that the limit is broken ``part`` of the time."""
    return min(max(charge * math.exp(pace * ((excess > TOLERANCE) - part)), limits[0]), limits[1])
