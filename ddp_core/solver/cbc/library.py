"""python-mip's models, and the one call that solves them. Only a worker imports this."""

import math

import mip
from mip.cbc import cbclib

# cffi looks each function up on first use, under a lock. If the garbage collector frees a model
# meanwhile and has to look this one up too, the thread waits for itself for ever.
_delete_model = cbclib.Cbc_deleteModel

_SHORTEST_S = 0.01
_LONGEST_S = 1e8


def new_model() -> mip.Model:
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    return model


def switch_off(model: mip.Model, heuristic: str) -> None:
    """python-mip has no setting for a single heuristic."""
    cbclib.Cbc_setParameter(model.solver._model, heuristic.encode(), b"off")


def optimize(
    model: mip.Model, seconds: float = math.inf, *, relax: bool = False
) -> mip.OptimizationStatus:
    """Run branch and cut, or with ``relax`` the simplex method from the last basis."""
    # Set each time, since python-mip keeps an earlier limit when it is given none.
    model.solver.set_max_seconds(min(max(seconds, _SHORTEST_S), _LONGEST_S))
    return model.optimize(relax=relax)
