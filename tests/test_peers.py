import importlib.util

import pytest

from benchmarks.peers.driver import PEERS, Referee, solve_with
from ddp_core import rio
from ddp_core.checker import check
from ddp_core.flight.legs import Legs


def test_the_referee_keeps_the_earliest_plan_that_can_be_flown():
    scenario = rio.scenario("C3")
    everyone = list(range(len(scenario.hospitals)))
    alone = [[hospital] for hospital in everyone]
    referee = Referee(Legs(scenario.replace(horizon_s=None)))

    referee.offer([[everyone]])
    assert referee.best is None, "no battery flies the whole zone in one trip"
    referee.offer([alone[1:]])
    assert referee.best is None, "a hospital is left out"
    referee.offer([alone[::2], alone[1::2]])
    referee.offer([alone])
    assert referee.best.drones == (1, 2)


@pytest.mark.parametrize("peer", PEERS)
def test_a_peer_gives_a_plan_that_keeps_every_rule(peer):
    if not importlib.util.find_spec(peer.lower().replace("-", "")):
        pytest.skip("installed by `make bench`")
    plan = solve_with(peer, rio.scenario("C2"), seconds=0.5)
    assert plan.trips
    assert check(plan) == []
