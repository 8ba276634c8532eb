import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from ddp_core import InputError
from ddp_core.dispatch.edits import Reorder, edited
from ddp_core.files.database import StoreError
from ddp_core.files.days import DayChanged, Days
from tests.dispatch.days import day as planned

# Dies with a second revision half written: its pages are on disk, and it is not committed.
_KILLED = """
import os, sys
from pathlib import Path
from ddp_core.files import days

def dying(database, key, *rest):
    database.execute("PRAGMA cache_size = 1")
    insert(database, key, *rest)
    database.execute("UPDATE steps SET document = zeroblob(1000000)")
    os._exit(9)

store = days.Days(Path(sys.argv[1]))
day = store.open(sys.argv[2])
day = store.undo(day)
insert, days._insert = days._insert, dying
plan = store.revision(day.key, 3)
store.add(day, plan.replace(under_way=plan.under_way.replace(revision=4)), "replan")
"""


@pytest.fixture
def days(tmp_path):
    return Days(tmp_path)


def changed(days, day):
    plan = edited(day.plan, 100, Reorder((1, 2), (1, 0)), day.next_revision).plan
    return days.add(day, plan, "reorder", "1 2")


def test_each_revision_is_saved_as_it_is_made(days, tmp_path):
    first = days.start(planned(), planned().scenario.hospitals)
    second = changed(days, first)
    other = Days(tmp_path)
    assert other.open(first.key) == second
    assert other.revision(first.key, 1) == planned()
    assert tuple(other.listed(first.key)) == planned().scenario.hospitals
    assert [(step.action, step.at_s) for step in second.steps] == [("start", 0), ("reorder", 100)]


def test_undo_goes_back_through_every_step(days):
    history = [days.start(planned())]
    for _step in range(3):
        history.append(changed(days, history[-1]))
    day = history.pop()
    for earlier in reversed(history):
        undone, day = day.plan.revision, days.undo(day)
        assert (day.plan, day.previous.revision) == (earlier.plan, undone)
    with pytest.raises(InputError, match="nothing to undo"):
        days.undo(day)


def test_the_number_of_an_undone_revision_is_not_given_out_again(days):
    second = changed(days, days.start(planned()))
    day = days.undo(second)
    with pytest.raises(ValueError, match="given out"):
        days.add(day, second.plan, "replan")
    assert changed(days, day).plan.revision == 3


def test_a_tab_that_is_behind_can_neither_change_nor_undo(days):
    stale = changed(days, days.start(planned()))
    # The plan is the same again, but sheets of the undone revision may be about.
    latest = days.undo(changed(days, stale))
    for write in (lambda: changed(days, stale), lambda: days.undo(stale)):
        with pytest.raises(DayChanged):
            write()
    assert days.open(stale.key) == latest


def test_of_tabs_that_write_at_once_one_wins_and_the_rest_are_told(days, tmp_path):
    day = days.start(planned())
    with ThreadPoolExecutor(4) as tabs:
        writes = [tabs.submit(changed, Days(tmp_path), day) for _tab in range(4)]
    assert sum(isinstance(write.exception(), DayChanged) for write in writes) == 3
    assert len(days.open(day.key).steps) == 2


def test_a_process_that_dies_in_a_write_keeps_every_earlier_step(days, tmp_path):
    second = changed(days, days.start(planned()))
    key = changed(days, second).key
    died = subprocess.run([sys.executable, "-c", _KILLED, tmp_path, key], check=False)
    assert died.returncode == 9 and (tmp_path / "days.sqlite-journal").exists()
    day = days.open(key)
    assert day.plan == second.plan
    assert changed(days, day).plan.revision == 4


def test_days_are_listed_by_last_change_and_deleted_one_by_one(days):
    one, other = days.start(planned()), days.start(planned())
    changed(days, one)
    assert [(day.key, day.revisions) for day in days.recent(5)] == [(one.key, 2), (other.key, 1)]
    days.delete(one.key)
    assert [day.key for day in days.recent(5)] == [other.key]
    with pytest.raises(InputError, match="may have been deleted"):
        changed(days, one)


def test_a_damaged_store_is_left_as_it_is(days, tmp_path):
    (file := tmp_path / "days.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match="damaged"):
        days.start(planned())
    assert file.read_bytes() == b"not a database" * 100


def test_a_day_is_listed_with_its_orders_and_keeps_a_new_name(days):
    day = days.start(planned())
    days.rename(day.key, " Night  shift ")
    assert changed(days, day).name == "Night shift"
    [listed] = days.recent(5)
    assert (listed.name, listed.orders, listed.revisions) == ("Night shift", 5, 2)
    with pytest.raises(InputError, match="Give the day a name"):
        days.rename(day.key, " ")


def test_the_last_download_is_kept_with_the_day_and_goes_with_it(days, tmp_path):
    day = days.start(planned())
    assert days.downloaded(day.key) is None
    days.note_download(day.key, 1)
    assert (Days(tmp_path).downloaded(day.key), days.version(day.key)) == (1, day.version)
    days.delete(day.key)
    assert days.downloaded(day.key) is None
