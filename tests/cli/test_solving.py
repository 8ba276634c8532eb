import json
import signal
from pathlib import Path

import pytest

from ddp_core import rio
from ddp_core.checker import check
from ddp_core.cli import planning, solving
from ddp_core.files.exports import EXPORTS
from ddp_core.files.formats import load_plan

C2 = rio.scenario("C2")
RELEASED = Path(__file__).absolute().parents[1] / "files/released/4d0c2f3/scenario.json"
QUICK = ("--iterations", 2000)


def scenario_file(**changes):
    scenario = C2.replace(hospitals=C2.hospitals[:4], **changes)
    Path("scenario.json").write_text(scenario.to_json(), encoding="utf-8")
    return "scenario.json"


def test_solve_prints_a_summary_and_writes_every_export(ddp):
    status, out, err = ddp("solve", "C2", *QUICK, *(f"--{key}={key}.out" for key in EXPORTS))
    assert status == 0
    assert out.startswith("Last delivery 08:29 (1,764 s)")
    assert "Drone 2, trip 1" in out
    assert "looking for a first plan" in err
    assert check(load_plan("json.out")) == []
    assert all(Path(f"{key}.out").stat().st_size for key in EXPORTS)


def test_a_file_on_stdout_is_all_that_stdout_holds_and_a_seed_repeats_it(ddp):
    words = ("solve", "C10", "--iterations", 300, "--seed", 7, "--json", "-")
    first, second = ddp(*words), ddp(*words)
    assert json.loads(first.out)["trips"] == json.loads(second.out)["trips"] != []
    assert "Last delivery" in first.err


def test_with_no_plan_the_plan_file_still_says_why(ddp):
    status, out, err = ddp("solve", scenario_file(budget=5), "--json=p.json", "--csv=r.csv", *QUICK)
    plan = load_plan("p.json")
    assert (status, out, plan.status) == (1, "", "infeasible")
    assert plan.reasons[0] in err
    assert not Path("r.csv").exists()


@pytest.mark.parametrize("start", [(), ("--warm-start", *QUICK)])
def test_the_milp_agrees_with_the_search_and_writes_its_model(ddp, start):
    source = scenario_file()
    searched = json.loads(ddp("solve", source, "--json=-", *QUICK).out)
    milp = ("--method=milp", "--seconds=120", "--lp=m.lp", "--mps=m.mps", *start)
    status, out, _err = ddp("solve", source, "--json=-", *milp)
    assert status == 0
    assert json.loads(out)["last_delivery_s"] == pytest.approx(searched["last_delivery_s"])
    assert "subject to" in Path("m.lp").read_text().lower()
    assert "COLUMNS" in Path("m.mps").read_text()


def test_a_warm_start_keeps_the_searchs_proof(ddp):
    words = ("solve", "C2", "--method=milp", "--warm-start", "--seconds=0.1", *QUICK)
    assert "Optimal: no plan can finish earlier." in ddp(*words).out


def test_the_milp_warns_of_a_size_that_it_cannot_close(ddp):
    assert solving.arc.size_warning(C2) in ddp("solve", "C2", "--method=milp", "--seconds=0.1").err


def test_ctrl_c_keeps_the_best_plan(ddp, monkeypatch):
    show = planning._best_so_far

    def interrupt_once_there_is_a_plan(progress):
        if progress.plan and signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            signal.raise_signal(signal.SIGINT)
        return show(progress)

    monkeypatch.setattr(planning, "_best_so_far", interrupt_once_there_is_a_plan)
    status, _out, err = ddp("solve", "thesis-city", "--seconds=600", "--json=p.json")
    plan = load_plan("p.json")
    assert (status, plan.status, check(plan)) == (0, "feasible", [])
    assert "Stopped early" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["C99"], "C1 to C14"),
        (["missing.json"], "missing.json"),
        (["C1", "--seconds=nan"], "--seconds"),
        (["C1", "--seconds=0"], "--seconds"),
        (["C1", "--seed=-1"], "--seed"),
        (["C1", "--iterations=0"], "--iterations"),
        (["C1", "--method=guess"], "--method"),
        (["C1", "--warm-start"], "--method milp"),
        (["C1", "--json=nowhere/p.json"], "folder does not exist"),
        (["C1", "--csv=."], "it is a folder"),
        (["C1", "--csv=" + "x" * 5000], "Cannot write"),
        (["C1", "--csv=a", "--json=./a"], "would overwrite --csv"),
        (["scenario.json", "--json=scenario.json"], "would overwrite the input"),
        (["scenario.json", "--method=milp"], "fleet"),
    ],
)
def test_bad_input_is_refused_before_solving(ddp, monkeypatch, words, message):
    monkeypatch.delattr(solving, "solve")
    before = Path(scenario_file(fleet=[{}, {"speed_mps": 30}])).read_bytes()
    status, out, err = ddp("solve", *words)
    assert (status, out) == (2, "")
    assert message in err
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


def test_a_name_cannot_drive_the_terminal(ddp):
    hospital = C2.hospitals[0].replace(short_name="\x1b[2JIECAC")
    Path("s.json").write_text(C2.replace(hospitals=[hospital]).to_json(), encoding="utf-8")
    out = ddp("solve", "s.json", *QUICK).out
    assert "IECAC" in out
    assert "\x1b" not in out


def test_the_city_is_planned_and_what_is_left_out_takes_a_line_for_each_cause(ddp):
    status, out, err = ddp("solve", "city", "--iterations", 200)
    assert status == 0
    assert err.count("Rocha Faria (38.3 km)") == 1
    heading, in_zones, too_far = out.rstrip().split("\n\n")[-1].split("\n")
    assert heading == "6 orders are not served:"
    assert "Lourenço Jorge, in Jacarepagua" in in_zones
    assert "range of 37.5 km, set by the endurance: Rocha Faria (38.3 km)" in too_far


def test_a_study_is_said_to_be_one_before_all_else(ddp):
    _status, out, _err = ddp("solve", "C1", *QUICK, "--json", "plan.json")
    assert out.startswith("This plan is a study, not for flying")
    assert "This plan is a study" in ddp("check", "plan.json").out


def test_a_released_scenario_that_has_no_plan_now_names_the_default(ddp):
    status, _out, err = ddp("solve", RELEASED, *QUICK)
    assert status == 1
    assert 'the default "aerodrome_radius_m": 2000' in err
