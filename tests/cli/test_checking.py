from pathlib import Path

import pytest

from ddp_core import Plan
from ddp_core.checker import check
from ddp_core.files.exports import EXPORTS
from ddp_core.published import published_plan

PLAN = published_plan("C1")
BROKEN = PLAN.replace(trips=PLAN.trips[1:], scenario=PLAN.scenario.replace(horizon_s=1000))


def saved(plan):
    Path("plan.json").write_text(plan.to_json(), encoding="utf-8")
    return "plan.json"


def test_a_sound_plan_passes(ddp):
    status, out, err = ddp("check", saved(PLAN))
    assert (status, err) == (0, "")
    assert "R$ 27,000" in out


def test_every_broken_rule_is_listed(ddp):
    status, out, _err = ddp("check", saved(BROKEN))
    assert status == 1
    assert len({violation.rule for violation in check(BROKEN)}) > 1
    assert all(violation.message in out for violation in check(BROKEN))


def test_a_file_without_trips_does_not_pass(ddp):
    empty = Plan(scenario=PLAN.scenario, status="unknown", reasons=("Out of time.",))
    status, out, _err = ddp("check", saved(empty))
    assert status == 1
    assert "Out of time." in out


@pytest.mark.parametrize("text", ["", "{", "[]", '{"format": 9}', PLAN.scenario.to_json()], ids=len)
def test_what_is_not_a_plan_file_is_bad_input(ddp, text):
    Path("plan.json").write_text(text, encoding="utf-8")
    status, out, err = ddp("check", "plan.json")
    assert (status, out) == (2, "")
    assert err.startswith("ddp: ")


def test_export_writes_the_same_bytes_as_the_page(ddp):
    assert ddp("export", saved(PLAN), "--kml=r.kml", "--csv-br=r.csv") == (0, "", "")
    assert Path("r.kml").read_bytes() == EXPORTS["kml"].write(PLAN)
    assert Path("r.csv").read_bytes() == EXPORTS["csv-br"].write(PLAN)


def test_a_plan_that_breaks_a_rule_is_not_handed_to_crews(ddp):
    assert ddp("export", saved(BROKEN), "--dispatch=sheet.html").status == 1
    assert not Path("sheet.html").exists()


def test_export_needs_a_file_to_write(ddp):
    status, _out, err = ddp("export", saved(PLAN))
    assert status == 2
    assert "--xlsx" in err


def test_the_language_comes_from_the_flag_or_else_the_environment(ddp, monkeypatch):
    assert "R$ 27.000" in ddp("check", saved(PLAN), "--lang", "pt").out
    monkeypatch.delenv("LANGUAGE")
    monkeypatch.setenv("LC_ALL", "pt_BR.UTF-8")
    assert "Última entrega" in ddp("check", "plan.json").out
    assert ddp("solve", "--help").out.startswith("uso: ddp solve")
    assert "Last delivery" in ddp("--lang=en", "check", "plan.json").out
