"""What a program and its copy in the worker exchange."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Sense = Literal["<=", ">=", "=="]


class Relaxation(NamedTuple):
    """By column and by row. The dual of a ``<=`` row is at most 0, of a ``>=`` row at least 0."""

    value: float
    columns: Floats
    duals: Floats


@dataclass
class Additions:
    """New rows and columns in order, with all their entries in two arrays, which pickle fast.

    A row's head is ``(sense, rhs, end)`` and a column's ``(cost, upper, end)``, where
    ``end`` is the position after its last entry.
    """

    heads: list[tuple[Sense, float, int] | tuple[float, float, int]] = field(default_factory=list)
    indices: array = field(default_factory=lambda: array("i"))
    coefficients: array = field(default_factory=lambda: array("d"))

    def add_entries(self, entries: Mapping[int, float] | None, count: int) -> int:
        """Returns their ``end``. CBC would crash on an index that is not below ``count``."""
        if entries:
            if min(entries) < 0 or max(entries) >= count:
                raise IndexError(f"entries must have indices from 0 to {count - 1}")
            self.coefficients.extend(array("d", entries.values()))
            self.indices.extend(entries)
        return len(self.indices)

    def add_table(self, entries: Floats, count: int) -> list[int]:
        """Like ``add_entries`` for each line of a table. Returns their ends."""
        if entries.shape[1] > count:
            raise IndexError(f"entries must have indices from 0 to {count - 1}")
        lines, indices = np.nonzero(entries)
        ends = len(self.indices) + np.bincount(lines, minlength=len(entries)).cumsum()
        self.coefficients.frombytes(entries[lines, indices].astype(float).tobytes())
        self.indices.frombytes(indices.astype(np.intc).tobytes())
        return ends.tolist()


class Update(NamedTuple):
    """Brings the worker's copy of a program up to date, and frees the programs that are gone."""

    program: int
    additions: Additions
    freed: list[int]
