"""A table of the cheapest beginning for any ending, within its load and one more limit.

That limit is time or energy, in whole units. Every rounding is in the trip's favour.
"""

from typing import NamedTuple

from ddp_core.flight.day import TripTiming
from ddp_core.kernels.jit import Floats, Ints, inlined, kernel, wide
from ddp_core.solver.bounds.completion.memories import Memories
from ddp_core.solver.bounds.completion.rows import BLOCK, HIGHEST, LOWEST, Rows, lower_row
from ddp_core.solver.bounds.duals import Duals, role_cost


class Table(NamedTuple):
    rows: Rows  # by steps of room for more load, by state, and by units left
    length: int  # of a row; 0 if there is no table
    unit: float
    tick: float  # the cost that an entry of 1 stands for
    memories: Memories


class Spending(NamedTuple):
    """In units. An axis of rooms has one entry if they make no difference."""

    legs: Ints  # [room, to, from]
    least: Ints  # [room, visit]: with less left, no trip gets there
    most: Ints  # [visit]: more than this is of no use there


@inlined
def row_of(table: Table, room: int, state: int) -> int:
    return BLOCK + (room * len(table.memories.before) + state) * table.length


@inlined
def _fill_visit(
    table: Table, steps: Ints, costs: Rows, spending: Spending, room: int, visit: int
) -> None:
    rows, length, _, _, (firsts, before, order, indifferent) = table
    legs, most = spending.legs[room % len(spending.legs), visit], wide(spending.most[visit])
    first, end = wide(firsts[visit]), wide(firsts[visit + 1])
    shared, useful = row_of(table, room, first), min(length, most + 1)
    rows[shared : shared + length] = HIGHEST
    lower_row(rows, shared, BLOCK - legs[0], wide(costs[visit, 0]), wide(legs[0]), length)
    # The first state's row holds what all share, so its own turn comes last.
    for state in range(end, first - 1, -1):
        row, others = shared, order[visit, : indifferent[visit]]
        if state < end:
            row, others = row_of(table, room, state), order[visit, indifferent[visit] : -1]
        if row != shared:
            rows[row : row + length] = HIGHEST
            lower_row(rows, row, shared, wide(0), wide(0), length)
        for other in others:
            left, source = room - steps[other], wide(before[min(state, end - 1), other])
            if left >= 0 and source >= 0:
                least = legs[other] + spending.least[left * (len(spending.least) > 1), other]
                shifted = row_of(table, left, source) - legs[other]
                lower_row(rows, row, shifted, wide(costs[visit, other]), wide(least), useful)
        if state < end and most < length:
            rows[row + most : row + length] = rows[row + most]


@kernel
def fill_table(table: Table, steps: Ints, costs: Rows, spending: Spending, rooms: int) -> bool:
    """Returns whether the tick was large enough. ``costs`` are in ticks, by to and from.

    The first row holds what it costs to take off with so much left.
    """
    lowest = HIGHEST
    for room in range(rooms):
        for visit in range(1, len(steps)):
            _fill_visit(table, steps, costs, spending, room, visit)
            # No state costs less than the one that remembers nothing.
            row = row_of(table, room, wide(table.memories.firsts[visit]))
            for entry in table.rows[row : row + table.length]:
                lowest = min(lowest, entry)
    return lowest > LOWEST


@kernel
def price_works(
    duals: Duals, fleet: int, last: int, from_s: float, until_s: float, works_s: Floats
) -> None:
    """Replace each by the least that a trip so long pays the timeline, taking off in that range."""
    for index, work_s in enumerate(works_s):
        cost = role_cost(duals, fleet, from_s, TripTiming(0.0, until_s, work_s, work_s), last)[0]
        works_s[index] = cost - duals.per_trip[fleet, last] - duals.per_second[fleet] * work_s
