"""Files that earlier releases wrote. If one of these fails, mend the product, not the file."""

import csv
import io
import shutil

from ddp_core import check, load_plan, load_scenario
from ddp_core.files.exports import EXPORTS
from ddp_core.files.store import Store
from tests.files.lists import read
from tests.files.plans import RELEASED, rich_plan


def test_the_scenario_file_opens_with_every_condition():
    scenario = load_scenario(RELEASED / "scenario.json")
    assert (scenario.name, scenario.start_time) == ("Manhã com vento", "07:30")
    assert (scenario.reserve, scenario.wind.from_deg, scenario.budget) == (0.2, 135, None)
    assert [(each.base, each.endurance_s) for each in scenario.fleet] == [("0", 3600), ("W", None)]
    assert [zone.radius_m for zone in scenario.no_fly] == [None, 2000]
    assert scenario.hospitals[0].deliver_by_s == 1500
    assert [hospital.id for hospital in scenario.hospitals if hospital.cleared] == ["22"]


def test_the_plan_file_opens_and_can_still_be_flown():
    plan = load_plan(RELEASED / "plan.json")
    assert plan.scenario == load_scenario(RELEASED / "scenario.json")
    assert (round(plan.last_delivery_s, 1), plan.cost, len(plan.trips)) == (4068.7, 25_000, 3)
    assert not check(plan)


def test_the_store_opens_and_takes_more_plans(tmp_path):
    shutil.copy(RELEASED / "plans.sqlite", tmp_path)
    store = Store(tmp_path)
    store.save("Later", rich_plan())
    assert {saved.name for saved in store.list()} == {"Later", "Manhã com vento"}
    assert store.open("Manhã com vento") == rich_plan()


def test_the_hospital_list_reads_unaided():
    hospitals = read((RELEASED / "hospitals.csv").read_bytes()).hospitals
    assert tuple(hospitals) == rich_plan().scenario.hospitals


def test_the_routes_csv_keeps_its_columns_and_may_only_gain_more():
    then, now = (
        list(csv.reader(io.StringIO(data.decode())))
        for data in ((RELEASED / "routes.csv").read_bytes(), EXPORTS["csv"].write(rich_plan()))
    )
    assert [row[: len(then[0])] for row in now] == then
