"""Where each name goes on the map, and from which zoom it shows without covering anything.

The server never learns the browser's zoom, so each label carries the zoom at which it fits.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddp_core.charts.view import View, project

FONT_PX = 12
DEEPEST_ZOOM = 18.0
_LINE_PX = 14
_GAP_PX = 3
# Right, left, above, below.
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1)])
# A label stays on the right unless another side shows it this many zoom levels sooner.
_SIDE_COST = np.array([0.0, 0.02, 0.04, 0.06])
_CUT_COST = 2 * DEEPEST_ZOOM
Floats = NDArray[np.float64]


class Spot(NamedTuple):
    """A marker and its label. An ``essential`` label may cover markers, to show sooner."""

    lon: float
    lat: float
    radius_px: float
    text: str
    essential: bool = False


class Tag(NamedTuple):
    """Something that is always drawn, and that no label may lie under."""

    lon: float
    lat: float
    offset_px: tuple[float, float]
    size_px: tuple[float, float]


class Placement(NamedTuple):
    """``offset_px`` leads from the marker's centre to the label's, rightwards and down."""

    offset_px: tuple[int, int]
    from_zoom: float


def label_size_px(text: str) -> tuple[float, float]:
    lines = text.split("\n")
    widest = max(sum(map(_letter_ems, line)) for line in lines)
    return widest * FONT_PX + 4, len(lines) * _LINE_PX


@lru_cache(maxsize=16)
def place_labels(
    spots: tuple[Spot, ...], view: View, tags: tuple[Tag, ...] = ()
) -> list[Placement]:
    """A placement for each spot. The earlier spot wins where two labels want the same room.

    In ``view``, the label of a marker that is on the map stays on it.
    """
    count = len(spots)
    points = np.array([project(spot.lon, spot.lat) for spot in spots]).reshape(-1, 2)
    on_screen_px = (points - project(view.lon, view.lat)) * 2**view.zoom
    edge_px = np.array([view.width_px, view.height_px]) / 2 - _GAP_PX
    # Obstacles are boxes: every marker, every tag, and then every label placed so far.
    anchors = np.vstack([points, *(project(tag.lon, tag.lat) for tag in tags), points])
    offsets, halves, scales = np.zeros_like(anchors), np.zeros_like(anchors), np.zeros(len(anchors))
    for slot, tag in enumerate(tags, start=count):
        offsets[slot], halves[slot] = tag.offset_px, np.divide(tag.size_px, 2)
    halves[:count] = np.array([0.8 * spot.radius_px for spot in spots]).reshape(-1, 1)
    placements = []
    for index, spot in enumerate(spots):
        half = np.array(label_size_px(spot.text)) / 2
        sides = np.round(_SIDES * (half + spot.radius_px + _GAP_PX))
        is_cut = np.zeros(len(sides), bool)
        if (abs(at_px := on_screen_px[index]) <= edge_px).all():
            room_px = edge_px - half
            sides[2:, 0] = np.trunc(np.clip(at_px[0], -room_px[0], room_px[0]) - at_px[0])
            is_cut = (abs(at_px + sides) > room_px + 1).any(axis=1)
        slot = count + len(tags) + index
        clear = _clear_from(
            anchors[:slot] - points[index],
            offsets[:slot] - sides[:, None, :],
            halves[:slot] + half,
            scales[:slot],
        )
        zooms = unhindered = _zooms(clear)
        if spot.essential:
            zooms = _zooms(clear[:, count:])
        best = int(np.argmin(zooms + 0.1 * unhindered + _SIDE_COST + _CUT_COST * is_cut))
        offsets[slot], halves[slot], scales[slot] = sides[best], half, 2 ** zooms[best]
        right, down = sides[best]
        placements.append(Placement((int(right), int(down)), float(zooms[best])))
    return placements


def _clear_from(apart: Floats, shift_px: Floats, reach_px: Floats, shown_from: Floats) -> Floats:
    """For each side and obstacle, the map scale past which the label is clear of it.

    At scale k two boxes overlap while |k·apart + shift| < reach on both axes: an interval of k.
    """
    # Where nothing parts them, the sign puts the interval below 0 unless they overlap for good.
    apart = np.where(apart == 0, np.copysign(1e-15, shift_px), apart)
    middle, spread = -shift_px / apart, reach_px / np.abs(apart)
    low, high = middle - spread, middle + spread
    begins = np.maximum(np.maximum(low[..., 0], low[..., 1]), shown_from)
    ends = np.minimum(high[..., 0], high[..., 1])
    return np.where(ends > begins, ends, 1.0)


def _zooms(scales: Floats) -> Floats:
    return np.minimum(np.log2(scales.max(axis=1, initial=1.0)), DEEPEST_ZOOM)


def _letter_ems(letter: str) -> float:
    if letter in " .,:;'iíjlItfr()":
        return 0.33
    return 0.76 if letter.isupper() or letter in "mw" else 0.58
