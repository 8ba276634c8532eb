"""A program's copy in the worker.

Rows and columns go to CBC's C interface, and values come back as whole arrays: python-mip's
object for each would cost more than a warm re-solve does.
"""

import mip
import numpy as np
from mip.cbc import cbclib, ffi

from ddp_core.solver.cbc.library import new_model, optimize
from ddp_core.solver.cbc.messages import Additions, Floats, Relaxation

_SENSES = {"<=": b"L", ">=": b"G", "==": b"E"}


class LoadedProgram:
    """CBC drops a row with no entries, so its column 0 is a spare, fixed at 0, that fills them."""

    def __init__(self) -> None:
        self._model = new_model()
        self._model.add_var(ub=0)
        self._handle = self._model.solver._model
        self._rows, self._columns = 0, 1

    def add(self, additions: Additions) -> None:
        indices = np.array(additions.indices, np.intc)
        rows, columns = (ffi.from_buffer("int[]", each) for each in (indices, indices + 1))
        coefficients = ffi.from_buffer("double[]", additions.coefficients)
        begin = 0
        for head in additions.heads:
            count, values = head[-1] - begin, coefficients + begin
            if isinstance(head[0], str):
                entries = (count, columns + begin, values) if count else (1, [0], [1.0])
                name = b"r%d" % self._rows
                cbclib.Cbc_addRow(self._handle, name, *entries, _SENSES[head[0]], head[1])
                self._rows += 1
            else:
                (cost, upper, _end), name = head, b"c%d" % self._columns
                cbclib.Cbc_addCol(
                    self._handle, name, 0.0, upper, cost, b"\0", count, rows + begin, values
                )
                self._columns += 1
            begin = head[-1]

    def solve_relaxation(self) -> Relaxation | None:
        if optimize(self._model, relax=True) != mip.OptimizationStatus.OPTIMAL:
            return None
        duals = _floats(cbclib.Cbc_getRowPrice(self._handle), self._rows)
        return Relaxation(float(self._model.objective_value), self._values(), duals)

    def probe(self, rows: list[Additions]) -> Floats:
        values = np.full(len(rows), np.inf)
        for index, row in enumerate(rows):
            self.add(row)
            if optimize(self._model, relax=True) == mip.OptimizationStatus.OPTIMAL:
                values[index] = self._model.objective_value
            self._rows -= 1
            cbclib.Cbc_deleteRows(self._handle, 1, [self._rows])
        return values

    def free(self) -> None:
        """A model is part of a cycle, and the collector does not see CBC's memory grow."""
        self._model.solver = None

    def _values(self) -> Floats:
        return _floats(cbclib.Cbc_getColSolution(self._handle), self._columns)[1:]


def _floats(pointer: object, count: int) -> Floats:
    return np.frombuffer(ffi.buffer(pointer, 8 * count)).copy() if count else np.zeros(0)
