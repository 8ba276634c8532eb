import json

import pytest

from ddp_core import InputError, Plan, load_plan, load_scenario
from ddp_core.files.formats import read_either, read_plan, read_scenario
from tests.files.lists import AWKWARD_SAMPLES
from tests.files.plans import RELEASED, awkward_plan, rich_plan

HOSPITAL = {"id": "10", "name": "São", "lat": -22.95, "lon": -43.2, "demand_kg": 1.5}


def document(**changes):
    return json.dumps({"format": 1, "hospitals": [HOSPITAL], **changes}, ensure_ascii=False)


def test_what_is_left_out_takes_its_default_and_null_lifts_a_limit():
    scenario = read_scenario(document(fleet=[{"count": 3}], budget=None).encode())
    (entry,) = scenario.fleet
    assert (entry.count, entry.speed_mps, entry.base, len(entry.batteries)) == (3, 25, "0", 9)
    assert (scenario.budget, scenario.horizon_s) == (None, 43_200)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_by_notepad_is_read(encoding):
    assert read_scenario(document().encode(encoding)).hospitals[0].name == "São"


@pytest.mark.parametrize("plan", [rich_plan(), awkward_plan()])
def test_what_is_written_is_read_back_unchanged(plan):
    for record in (plan, plan.scenario):
        assert read_either(record.to_json().encode()) == record


def test_a_whole_number_may_be_written_with_a_point_in_any_field():
    assert repr(load_scenario(AWKWARD_SAMPLES / "count-2.0.json").fleet[0].count) == "2"
    scenario = read_scenario(document(hospitals=[HOSPITAL | {"id": 16.0}]).encode())
    assert scenario.hospitals[0].id == "16"
    plan = rich_plan()
    all_floats = json.dumps(json.loads(plan.to_json(), parse_int=float))
    assert read_plan(all_floats.encode()).to_json() == plan.to_json()


def test_a_file_that_says_why_there_is_no_plan_is_read():
    none = Plan(scenario=rich_plan().scenario, status="unknown", reasons=("Out of time.",))
    assert read_plan(none.to_json().encode()) == none


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(hospitals=[HOSPITAL | {"lat": 95}]), r"hospitals\[0\].lat: must be at most 90"),
        (document(fleet=[{"count": "2"}]), r"fleet\[0\].count: must be a whole number"),
        (document(hospitals=[HOSPITAL] * 2), "duplicate id '10'"),
        (document(fleet=[{"speed": 20}]), "unknown key 'speed'; did you mean 'speed_mps'"),
        (document(format=4, novelty=1), "format 4 is newer"),
        (document(hospitals=[]), "hospitals: needs at least one"),
        (document(fleet=[{"batteries": []}]), "batteries: add at least one tier"),
        (document(hospitals=[{}] * 2001), "limit of 2,000"),
        (document(fleet=[{"count": 60}] * 2), "limit of 100"),
        (document(budget=float("nan")), "budget: must be a finite number"),
        (document(hospitals=[HOSPITAL | {"lat": float("nan")}]), r"\[0\].lat: must be a finite"),
        (document(hospitals=[HOSPITAL | {"lon": float("inf")}]), r"hospitals\[0\].lon: must be"),
        (document(fleet=[{"count": 2.5}]), r"fleet\[0\].count: must be a whole number"),
        (document(fleet=[{"count": True}]), r"fleet\[0\].count: must be a whole number"),
        (document(format=4.0, novelty=1), "format 4 is newer"),
        ('{"hospitals": []}', "format: is required"),
        ('{"format": 1, "format": 1}', "'format' appears twice"),
        ('{"format": 1,\n}', "line 2"),
        ("[]", "one JSON object"),
        ("[" * 100_000, "nested too deeply"),
        ("9" * 5000, "too many digits"),
        ("", "empty"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_scenario_is_refused_by_the_field_at_fault(text, message):
    with pytest.raises(InputError, match=message):
        read_scenario(text.encode())


def test_a_bad_plan_is_refused_by_the_field_at_fault():
    plan = json.loads(rich_plan().to_json())
    plan["trips"][1]["stops"][0]["kg"] = "much"
    with pytest.raises(InputError, match=r"trips\[1\].stops\[0\].kg: must be a number"):
        read_plan(json.dumps(plan).encode())


def test_one_kind_of_file_is_not_taken_for_the_other():
    with pytest.raises(InputError, match="This is a plan file"):
        load_scenario(RELEASED / "plan.json")
    with pytest.raises(InputError, match="This is a scenario file"):
        load_plan(RELEASED / "scenario.json")


def test_a_name_that_is_no_file_points_to_the_built_in_scenarios(tmp_path):
    assert len(load_scenario("City").hospitals) == 62
    with pytest.raises(InputError, match="C15: no such file; the built-in scenarios"):
        load_scenario("C15")
    with pytest.raises(InputError, match="cannot be read"):
        load_scenario(tmp_path)
