import gc
import math
import subprocess
import sys
import threading

import numpy as np
import psutil
import pytest
from scipy.optimize import linprog

from ddp_core.solver.cbc import Cbc, CbcFailure, client, tasks
from ddp_core.worker import WarmWorkers
from tests.worker import chores


@pytest.fixture
def cbc():
    session = Cbc()
    yield session
    session.close()


def knapsack(cbc):
    program = cbc.program()
    weight = program.add_row("<=", 10)
    for value, kg in ((10, 6), (7, 5), (7, 5)):
        program.add_column(-value, {weight: kg}, upper=1)
    return program


def long_call(cbc):
    """Each of many rows takes the last optimum far away, which adds up to minutes."""
    rng, program = np.random.default_rng(0), cbc.program()
    for _ in range(300):
        program.add_row(">=", 1)
    program.add_columns(np.ones(600), rng.random((600, 300)))
    barred = (dict.fromkeys(rng.choice(600, 400).tolist(), 1.0) for _ in range(2000))
    return program.probe([("<=", 0.0, entries) for entries in barred])


def once_it_is_solving(cbc, action):
    process = psutil.Process(cbc._worker.pid)
    knapsack(cbc).solve_relaxation()
    idle_s = process.cpu_times().user

    def wait_and_act():
        while process.cpu_times().user < idle_s + 0.1:
            threading.Event().wait(0.01)
        action()

    threading.Thread(target=wait_and_act, daemon=True).start()


def test_a_growing_relaxation_agrees_with_another_solver(cbc, capfd):
    rng, program = np.random.default_rng(0), cbc.program()
    matrix, costs, needs = np.zeros((0, 0)), [], []
    for _ in range(5):
        for _ in range(3):
            row = rng.random(len(costs))
            needs.append(1 + rng.random())
            program.add_row(">=", needs[-1], dict(enumerate(row)))
            matrix = np.vstack([matrix, row])
        for _ in range(20):
            column = rng.random(len(needs))
            costs.append(1 + rng.random())
            program.add_column(costs[-1], dict(zip(np.arange(len(needs)), column, strict=True)))
            matrix = np.column_stack([matrix, column])
        ours, theirs = program.solve_relaxation(), linprog(costs, -matrix, -np.array(needs))
        assert ours.value == pytest.approx(theirs.fun)
        assert ours.columns == pytest.approx(theirs.x, abs=1e-7)
        assert ours.duals == pytest.approx(-theirs.ineqlin.marginals, abs=1e-7)
    assert capfd.readouterr() == ("", "")


def test_a_probed_row_holds_alone_and_leaves_the_program_as_it_was(cbc):
    program = knapsack(cbc)
    rows = [("<=", 0, {0: 1}), (">=", 1, {1: 1}), (">=", 2, {2: 1})]
    assert program.probe(rows) == pytest.approx([-14, -7 - 50 / 6, math.inf])
    relaxed = program.solve_relaxation()
    assert (relaxed.value, *relaxed.duals) == pytest.approx((-15.6, -1.4))


def test_bounds_and_equations_hold_and_an_impossible_program_has_no_answer(cbc):
    program = cbc.program()
    cheap, dear = program.add_column(1, upper=2), program.add_column(3)
    program.add_row("==", 5, {cheap: 1, dear: 1})
    assert program.solve_relaxation().columns == pytest.approx([2, 3])
    program.add_row(">=", 1)
    assert program.solve_relaxation() is None
    with pytest.raises(IndexError):
        program.add_column(1, {2: 1})


def test_a_crash_is_a_failure_and_the_next_solve_has_a_new_worker(cbc):
    once_it_is_solving(cbc, psutil.Process(cbc._worker.pid).kill)
    for call in (lambda: long_call(cbc), knapsack(cbc).solve_relaxation):
        with pytest.raises(CbcFailure) as failure:
            call()
        assert failure.value.kind == "cbc_crashed"
    cbc.close()
    again = Cbc()
    assert knapsack(again).solve_relaxation()
    again.close()


def test_an_interrupt_ends_this_call_and_every_later_one(cbc):
    once_it_is_solving(cbc, cbc.interrupt)
    assert long_call(cbc) is None
    assert knapsack(cbc).solve_relaxation() is None


def test_programs_are_freed_when_dropped_and_on_closing(monkeypatch):
    monkeypatch.setattr(client, "workers", workers := WarmWorkers(tasks.load))
    cbc = Cbc()
    kept = knapsack(cbc)
    for _ in range(3):
        knapsack(cbc).solve_relaxation()
    gc.collect()
    kept.solve_relaxation()
    assert cbc._worker.call(chores.count_programs) == 1
    cbc.close()
    assert workers.take() is cbc._worker
    assert cbc._worker.call(chores.count_programs) == 0
    cbc._worker.kill()


@pytest.mark.parametrize("hidden", ["mip", "cbcbox"])
def test_a_library_that_does_not_load_is_missing(hidden, monkeypatch, tmp_path, capfd):
    (tmp_path / f"{hidden}.py").write_text("raise ImportError('no wheel')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(client, "workers", WarmWorkers(tasks.load, spares=0))
    cbc = Cbc()
    with pytest.raises(CbcFailure) as failure:
        knapsack(cbc).solve_relaxation()
    cbc.close()
    assert failure.value.kind == "cbc_missing"
    assert capfd.readouterr() == ("", "")


def test_the_caller_never_loads_mip():
    code = (
        "import sys; from ddp_core.solver.cbc import Cbc\n"
        "program = Cbc().program(); program.add_column(-1, upper=2)\n"
        "print(program.solve_relaxation().value, 'mip' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("-2.0 False\n", "")
