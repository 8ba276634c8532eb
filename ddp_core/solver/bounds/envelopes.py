"""The least that a bucket's labels need, so that a join can pass over most of them.

Keys come cheapest first, and the cheapest mostly take too much energy for a given partner.
"""

from ddp_core.kernels.jit import Records, inlined, kernel, wide
from ddp_core.solver.bounds.key_blocks import LANES, Cutoffs
from ddp_core.solver.bounds.labels import Labels


@kernel
def draw_envelopes(side: Labels) -> None:
    """Once its labels have grown."""
    for row in side.buckets:
        for bucket in row:
            first = side.keys[bucket.start]
            fixed_kj, per_kg_kj, time_s = first.fixed_kj, first.per_kg_kj, first.time_s
            for slot in range(bucket.start, bucket.start + bucket.count):
                key, envelope = side.keys[slot], side.envelopes[slot // LANES]
                envelope.fixed_kj = fixed_kj = min(fixed_kj, key.fixed_kj)
                envelope.per_kg_kj = per_kg_kj = min(per_kg_kj, key.per_kg_kj)
                envelope.time_s = time_s = min(time_s, key.time_s)


@inlined
def _last_block(bucket: Records) -> int:
    return (wide(bucket.start) + bucket.count - 1) // LANES


@inlined
def least_time_s(side: Labels, bucket: Records) -> float:
    """Of a bucket that is not empty."""
    return side.envelopes[_last_block(bucket)].time_s


@inlined
def first_within_energy(side: Labels, bucket: Records, cutoffs: Cutoffs) -> int:
    """The slot of a block. The bucket's keys before it take more energy than the cutoffs allow."""
    low, high = wide(bucket.start) // LANES, _last_block(bucket) + 1
    # Often none will do, so the last comes first.
    block = high - 1
    while low < high:
        envelope = side.envelopes[block]
        if envelope.fixed_kj + envelope.per_kg_kj * cutoffs.carried_kg > cutoffs.energy_kj:
            low = block + 1
        else:
            high = block
        block = (low + high) // 2
    return low * LANES
