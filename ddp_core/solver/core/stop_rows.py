"""Edit a trip that is held as a row: the base, its stops, and the base."""

import numpy as np

from ddp_core.kernels.jit import Floats, Ints, inlined


@inlined
def copy_without(source: Ints, target: Ints, first: int, until: int) -> int:
    """All but the positions from ``first`` until ``until``. Returns how many stops are left."""
    position, count = 1, 0
    while source[position]:
        target[count + 1] = source[position]
        count += (position < first) | (position >= until)
        position += 1
    target[count + 1] = 0
    return count


@inlined
def detour_s(times: Floats, before: int, visit: int, after: int, last: int) -> float:
    """A drone's last trip does not count its way home."""
    onwards_s = times[visit, after] - times[before, after]
    return times[before, visit] + onwards_s * ((after > 0) | (last == 0))


@inlined
def cheapest_place(
    times: Floats, row: Ints, count: int, visit: int, last: int, barred: int = 0
) -> tuple[float, int]:
    """The least detour to the visit among so many stops, and its position, if not ``barred``."""
    best, least_s, here, site = 1, np.inf, np.uint32(0), np.uint32(visit)
    for position in range(1, count + 1):
        after = np.uint32(row[position])
        extra_s = times[here, site] + times[site, after] - times[here, after]
        extra_s, here = np.inf if position == barred else extra_s, after
        best, least_s = position if extra_s < least_s else best, min(extra_s, least_s)
    extra_s = detour_s(times, int(here), int(site), 0, last)
    return (extra_s, count + 1) if extra_s < least_s and barred != count + 1 else (least_s, best)


@inlined
def insert(row: Ints, count: int, visit: int, place: int) -> None:
    for position in range(count + 1, place - 1, -1):
        row[position + 1] = row[position]
    row[place] = visit


@inlined
def reverse_stops(stops: Ints, first: int, last: int) -> None:
    while first < last:
        stops[first], stops[last] = stops[last], stops[first]
        first, last = first + 1, last - 1
