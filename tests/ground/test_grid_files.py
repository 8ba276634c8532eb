import json

import pytest

from ddp_core import Plan, load_plan, load_scenario
from tests import hills


def test_a_relative_file_is_beside_the_scenario_wherever_the_command_runs(tmp_path, monkeypatch):
    (folder := tmp_path / "work").mkdir()
    document = json.loads(hills.over("x").to_json())
    document["terrain"]["file"] = ["grids/a.tif", "b.tif"]
    (folder / "s.json").write_text(json.dumps(document))
    monkeypatch.chdir(tmp_path)
    files = load_scenario("work/s.json").terrain.files
    assert files == (str(folder / "grids" / "a.tif"), str(folder / "b.tif"))


@pytest.mark.parametrize("written", ["/gone/g.tif", "C:\\Users\\x\\g.tif", "grids/g.tif", "g.tif"])
def test_a_moved_plan_finds_its_grid_beside_it_and_opens_whole_without(tmp_path, written):
    plan = Plan(scenario=hills.over(written), status="unknown")
    (tmp_path / "p.json").write_text(plan.to_json())
    assert load_plan(tmp_path / "p.json") == plan
    (tmp_path / "g.tif").touch()
    assert load_plan(tmp_path / "p.json").scenario.terrain.file == str(tmp_path / "g.tif")
