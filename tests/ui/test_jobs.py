import queue
import subprocess
import sys
import threading
import time

import psutil
import pytest

from ddp_core import check, rio
from ddp_core.i18n import using_language
from ddp_core.published import published_plan
from ddp_core.ui.jobs import job as job_module
from ddp_core.ui.jobs.job import Job
from ddp_core.ui.jobs.pool import Pool
from ddp_core.ui.jobs.protocol import Channel
from ddp_core.ui.jobs.tasks import Order, plan_routes, with_bound
from tests.messages import CHECKOUT
from tests.ui import chores

PATIENCE_S = 120


@pytest.fixture(scope="module")
def pool():
    running = Pool(chores.nothing)
    yield running
    running.close()


def finished(job):
    assert job.wait(PATIENCE_S)
    return job


def started(pool, task):
    """A running job, and its first event."""
    events = queue.SimpleQueue()
    return Job(pool, task, listener=events.put), events.get(timeout=PATIENCE_S)


def has_ended(pid):
    deadline = time.monotonic() + PATIENCE_S
    try:
        while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)
    except psutil.NoSuchProcess:
        pass
    return True


def test_events_come_in_order_and_the_process_is_used_again(pool):
    first = finished(Job(pool, chores.count_to, 3))
    assert (first.take_events(), first.take_events(), first.error) == ([1, 2, 3], [], None)
    assert finished(Job(pool, chores.count_to, 0)).result == first.result


def test_two_jobs_run_apart_and_stop_keeps_the_answer_of_one(pool, monkeypatch):
    monkeypatch.setattr(job_module, "GRACE_S", PATIENCE_S)
    (one, one_pid), (other, other_pid) = (started(pool, chores.until_stopped) for _each in "ab")
    assert one_pid != other_pid
    one.stop()
    assert finished(one).result == "best so far"
    assert other.running
    other.stop()
    finished(other)
    assert has_ended(other_pid), "only one spare process is kept"


def test_a_refusal_is_in_the_tabs_language_and_a_crash_shows_no_internals(pool):
    with using_language("pt_BR"):
        assert finished(Job(pool, chores.refuse)).error == "Nenhum plano foi encontrado"
    error = finished(Job(pool, chores.crash)).error
    assert "ZeroDivisionError" in error
    assert "internal detail" not in error


def test_a_dead_process_is_reported_and_replaced(pool):
    job, pid = started(pool, chores.until_stopped)
    psutil.Process(pid).kill()
    assert "ended unexpectedly" in finished(job).error
    assert finished(Job(pool, chores.count_to, 1)).result not in (None, pid)


def test_a_task_that_ignores_stop_is_killed_with_its_children(pool, monkeypatch):
    monkeypatch.setattr(job_module, "GRACE_S", 0.1)
    job, pids = started(pool, chores.deaf_with_a_child)
    job.stop()
    assert (finished(job).result, job.error) == (None, None)
    assert all(map(has_ended, pids))


def test_no_process_outlives_a_killed_dashboard():
    script = (
        "from ddp_core.ui.jobs import job, pool; from tests.ui import chores\n"
        "tell = lambda pids: print(*pids, flush=True)\n"
        "job.Job(pool.Pool(chores.nothing), chores.deaf_with_a_child, listener=tell).wait()"
    )
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=CHECKOUT, stdout=subprocess.PIPE) as dashboard:
        pids = list(map(int, dashboard.stdout.readline().split()))
        dashboard.kill()
    assert len(pids) == 2
    assert all(map(has_ended, pids))


@pytest.mark.parametrize("method", ["auto", "milp", "milp_cold"])
def test_each_method_reports_a_true_bound_and_ends_on_the_optimum(method):
    scenario = rio.scenario("C1").replace(hospitals=rio.hospitals()[:3])
    events = []
    plan = plan_routes(Channel(events.append, threading.Event()), Order(scenario, method, 100))
    assert (plan.status, list(check(plan))) == ("optimal", [])
    assert [event.plan for event in events if event.plan][-1].trips == plan.trips
    bounds = [event.lower_bound for event in events]
    assert bounds == sorted(bounds)
    assert bounds[-1] == pytest.approx(plan.value)


def test_a_bound_only_rises_and_never_passes_the_plan():
    plan = published_plan("C1").model_copy(update={"lower_bound": 2000.0})
    bounds = [with_bound(plan, bound).lower_bound for bound in (1000, 2500, 1e9)]
    assert bounds == [2000, 2500, plan.value]
