"""Lower one row of a table to another, shifted and charged, many entries at once.

The work is bound by memory, so entries are short integers, and sums stop at the ends of their
range. Numba has no such sums, so they are written as vector instructions.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic
from numpy.typing import NDArray

from ddp_core.kernels.jit import inlined

BLOCK = 32
LOWEST, HIGHEST = -(2**15), 2**15 - 1
# Rows one after another, each of whole blocks, after one spare block.
Rows = NDArray[np.int16]


def _lower_block(
    _typing: Any, rows: Any, _target: Any, _source: Any, _charge: Any, _skipped: Any
) -> Any:
    """All but its first ``skipped`` entries."""

    def build(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        shorts, places = (ir.VectorType(ir.IntType(bits), BLOCK) for bits in (16, 32))
        data = context.make_array(rows)(context, builder, arguments[0]).data
        old_at, new_at = (
            builder.bitcast(builder.gep(data, [index]), shorts.as_pointer())
            for index in arguments[1:3]
        )
        charges, skipped = (
            builder.shuffle_vector(one, one, places(None))
            for value in arguments[3:]
            for one in [builder.insert_element(shorts(ir.Undefined), value, places.element(0))]
        )
        add = get_or_insert_function(
            builder.module, ir.FunctionType(shorts, [shorts] * 2), f"llvm.sadd.sat.v{BLOCK}i16"
        )
        old = builder.load(old_at, align=2)
        new = builder.call(add, [builder.load(new_at, align=2), charges])
        wanted = builder.icmp_unsigned(">=", shorts(list(range(BLOCK))), skipped)
        new = builder.select(wanted, new, old)
        builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), old_at, align=2)

    return types.void(rows, types.int64, types.int64, types.int16, types.int16), build


lower_block: Any = intrinsic(_lower_block)


@inlined
def lower_row(rows: Rows, target: int, source: int, charge: int, first: int, end: int) -> None:
    """From ``first`` to ``end`` or beyond, the target is at most the source plus the charge."""
    if first < end:
        start = first & -BLOCK
        lower_block(rows, target + start, source + start, charge, first - start)
        for later in range(start + BLOCK, end, BLOCK):
            lower_block(rows, target + later, source + later, charge, 0)
