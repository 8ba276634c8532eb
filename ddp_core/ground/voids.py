"""Tell the sea from the voids that a file marks without saying so."""

import numpy as np
from scipy.ndimage import binary_dilation

from ddp_core.ground.grid import Heights

_DEEPEST_M, _HIGHEST_M = -11_500, 9000
_LOWEST_LAND_M = -450
_NINES = np.array([-99, -99.9, -99.99], np.float32)


def clean(heights_m: Heights) -> None:
    """In place: a void becomes NaN, and the sea's floor its surface."""
    heights_m[(heights_m <= _DEEPEST_M) | (heights_m >= _HIGHEST_M)] = np.nan
    suspect = (heights_m < _LOWEST_LAND_M) | np.isin(heights_m, _NINES)
    if suspect.any():
        # A sea floor shelves and varies. A marker starts at the shore, or is all that there is.
        markers = heights_m[suspect & binary_dilation(heights_m >= 0)]
        is_level = np.nanmin(heights_m) == np.nanmax(heights_m)
        heights_m[suspect if is_level else np.isin(heights_m, np.unique(markers))] = np.nan
    heights_m[heights_m <= 0] = 0
