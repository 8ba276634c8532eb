from contextlib import closing

import pytest

from ddp_core.solver.cbc import Cbc
from ddp_core.solver.exact import branch_and_price


@pytest.fixture(scope="module")
def cbc():
    with closing(Cbc()) as started:
        yield started


@pytest.fixture
def no_plans_from_the_master(monkeypatch):
    """With the optimum in hand, no node would have to hold it."""
    monkeypatch.setattr(branch_and_price, "plan_of", lambda _instance, _used: None)
