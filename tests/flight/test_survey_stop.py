import threading

import pytest

from ddp_core.flight.legs import Legs
from ddp_core.flight.terrain import survey
from ddp_core.flight.terrain.surveyor import Surveyor
from ddp_core.worker import Stopped
from tests.hills import cone, over, write_ground

PATIENCE_S = 300


def test_a_report_that_raises_ends_the_survey_in_the_middle_of_a_leg(monkeypatch, tmp_path):
    scenario = over(write_ground(tmp_path / "cone.tif", cone), (3000, 0), (0, 3000), (0, -3000))
    begun, released, threads, waits, stored = threading.Event(), threading.Event(), [], [], []

    def slow_track(*_given, **_named):
        threads.append(threading.current_thread())
        begun.set()
        waits.append(released.wait(PATIENCE_S))

    def report(_step, _share):
        if begun.is_set():
            raise Stopped

    monkeypatch.setattr(survey, "usable_cores", lambda: 1)
    monkeypatch.setattr(survey, "stored_table", lambda _question: None)
    monkeypatch.setattr(survey, "store_table", lambda *given: stored.append(given))
    monkeypatch.setattr(Surveyor, "_track", slow_track)
    with pytest.raises(Stopped):
        Legs(scenario, report)
    released.set()
    threads[0].join()
    assert (waits, stored) == ([True], [])
