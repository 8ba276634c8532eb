from contextlib import closing

import pytest

from ddp_core import Scenario, rio
from ddp_core.flight.legs import Legs
from ddp_core.rule_sets import under_thesis_rules
from ddp_core.solver.bounds import branch_and_price
from ddp_core.solver.cbc import Cbc
from ddp_core.solver.model.problem import Problem


@pytest.fixture(scope="module")
def cbc():
    with closing(Cbc()) as started:
        yield started


@pytest.fixture(scope="module")
def tight():
    """Nine trips leave 1.5 kg to spare."""
    scenario = Scenario(hospitals=rio.hospitals(), budget=None, horizon_s=None).with_fleet(
        count=4, speed_mps=28, stop_s=180, turnaround_s=1500
    )
    return Problem(Legs(under_thesis_rules(scenario))).instance


@pytest.fixture
def no_plans_from_the_master(monkeypatch):
    """With the optimum in hand, no node would have to hold it."""
    monkeypatch.setattr(branch_and_price, "plan_of", lambda _instance, _used: None)
