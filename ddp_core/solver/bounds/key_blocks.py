"""Compare a label with eight keys at once, in single precision. Hits are then checked in full.

Numba does not vectorise a loop that may end early, so this one is written as vector instructions.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from ddp_core.kernels.jit import Records, inlined

LANES = 8
# [block, field, lane]. The fields are a key's cost, fixed_kj, per_kg_kj, time_s, latest_s,
# soonest_s and memory, which is an integer of the same width.
KeyBlocks = NDArray[np.float32]
_FIELDS = 7
_ROUNDING = 1e-6


class Cutoffs(NamedTuple):
    """What a key may have at most, and its least ``latest_s``."""

    cost: float
    energy_kj: float
    per_kg_kj: float
    time_s: float
    soonest_s: float
    latest_s: float
    carried_kg: float  # for its energy
    forbidden: int  # bits of its memory


def new_key_blocks(slots: int) -> KeyBlocks:
    return np.zeros((slots // LANES + 1, _FIELDS, LANES), np.float32)


@inlined
def write_slot(key_blocks: KeyBlocks, slot: int, key: Records) -> None:
    block, lane = key_blocks[slot // LANES], slot % LANES
    block[0, lane], block[1, lane], block[2, lane] = key.cost, key.fixed_kj, key.per_kg_kj
    block[3, lane], block[4, lane] = key.time_s, key.latest_s
    block[5, lane] = key.soonest_s
    block[6, lane] = np.int32(key.memory).view(np.float32)


@inlined
def open_cutoffs(cost: float, forbidden: int) -> Cutoffs:
    return Cutoffs(cost, np.inf, np.inf, np.inf, np.inf, -np.inf, 0.0, forbidden)


@inlined
def within_time(cutoffs: Cutoffs, most_s: float) -> Cutoffs:
    cost, energy_kj, per_kg_kj, time_s, soonest_s, latest_s, carried_kg, forbidden = cutoffs
    time_s = min(time_s, most_s)
    return Cutoffs(cost, energy_kj, per_kg_kj, time_s, soonest_s, latest_s, carried_kg, forbidden)


@inlined
def widened(cutoffs: Cutoffs) -> Cutoffs:
    """By more than single precision rounds."""
    cost, energy_kj, per_kg_kj, time_s, soonest_s, latest_s, carried_kg, forbidden = cutoffs
    return Cutoffs(
        cost + _ROUNDING * (abs(cost) + 1),
        energy_kj + _ROUNDING * (abs(energy_kj) + 1),
        per_kg_kj + _ROUNDING * (per_kg_kj + 1),
        time_s + _ROUNDING * (abs(time_s) + 1),
        soonest_s + _ROUNDING * (abs(soonest_s) + 1),
        latest_s - _ROUNDING * (min(abs(latest_s), 1e30) + 1),
        carried_kg,
        forbidden,
    )


def _lanes_that_pass(_typing: Any, key_blocks: Any, block: Any, cutoffs: Any) -> Any:
    """A bit for each key of the block that is within the cutoffs."""

    def build(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        floats, ints = (ir.VectorType(kind, LANES) for kind in (ir.FloatType(), ir.IntType(32)))
        data = context.make_array(key_blocks)(context, builder, arguments[0]).data
        rows = builder.bitcast(data, floats.as_pointer())
        first = builder.mul(arguments[1], arguments[1].type(_FIELDS))
        cost, fixed, per_kg, time, latest, soonest, memory = (
            builder.load(builder.gep(rows, [builder.add(first, first.type(field))]), align=4)
            for field in range(_FIELDS)
        )

        def spread(index: int, kind: Any = floats) -> Any:
            narrow = builder.fptrunc if kind is floats else builder.trunc
            value = narrow(builder.extract_value(arguments[2], index), kind.element)
            one = builder.insert_element(kind(ir.Undefined), value, ints.element(0))
            return builder.shuffle_vector(one, one, ints(None))

        energy = builder.fadd(fixed, builder.fmul(per_kg, spread(6)))
        clashes = builder.and_(builder.bitcast(memory, ints), spread(7, ints))
        passed = builder.icmp_unsigned("==", clashes, ints(None))
        passed = builder.and_(passed, builder.fcmp_ordered(">=", latest, spread(5)))
        for index, values in enumerate((cost, energy, per_kg, time, soonest)):
            passed = builder.and_(passed, builder.fcmp_ordered("<=", values, spread(index)))
        return builder.zext(builder.bitcast(passed, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(key_blocks, types.int64, cutoffs), build


lanes_that_pass: Any = intrinsic(_lanes_that_pass)
