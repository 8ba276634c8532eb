import json
from pathlib import Path

import pytest

from tests import hills

QUICK = ("--iterations", 50)


@pytest.fixture
def flat(ddp):
    """``ddp``, in a folder with a flat scenario and a grid with a ridge."""
    hills.write_ground("ridge.tif", hills.ridge, cell_m=100)
    Path("s.json").write_text(hills.over("x").replace(terrain=None).to_json())
    return ddp


@pytest.fixture
def planned(flat):
    return flat("solve", "s.json", "--terrain", "ridge.tif", "--json", "p.json", *QUICK)


def test_the_summary_gives_the_margins_and_the_ground(ddp, planned):
    assert planned.status == 0
    assert (
        "Ground: ridge.tif, in cells of 100 m. Drones cruise 60 to 120 m above it." in planned.out
    )
    assert "Lowest landing charge " in planned.out
    assert "Flat ground is assumed" not in planned.out
    assert "Flat ground is assumed" in ddp("solve", "s.json", *QUICK).out
    assert ddp("check", "p.json").out.startswith("The plan keeps every rule.\n")


def test_without_the_grid_each_command_says_what_was_not_checked(ddp, planned):
    Path("ridge.tif").rename("moved.tif")
    checked = ddp("check", "p.json")
    assert checked.status == 0
    assert "was not checked again" in checked.out
    assert "every rule that could be checked" in checked.out
    exported = ddp("export", "p.json", "--csv", "r.csv")
    assert (exported.status, "was not checked again" in exported.err) == (0, True)
    replanned = ddp("replan", "p.json", "--at", "08:00")
    assert (replanned.status, "was not checked again" in replanned.err) == (2, True)
    assert "not checked" not in ddp("check", "p.json", "--terrain", "moved.tif").out
    assert ddp("check", "p.json", "--terrain", "typo.tif").status == 2
    again = ddp("replan", "p.json", "--at", "08:01", "--terrain", "moved.tif", *QUICK)
    assert (again.status, "[has left]" in again.out) == (0, True)


def names_in(folder):
    return {path.name for path in Path(folder).iterdir()}


def test_missions_replace_those_of_an_earlier_export_and_nothing_else(ddp, planned):
    assert ddp("export", "p.json", "--missions", "out/today").status == 0
    legs = {f"drone-1-trip-1-leg-{n}.{kind}" for n in (1, 2) for kind in ("plan", "waypoints")}
    written = legs | {"drone-1-missions.param", "drone-1-missions.params"}
    assert names_in("out/today") == written
    earlier = {"drone-1-trip-1.plan", "drone-2-trip-1-leg-3.waypoints", "drone-2-missions.params"}
    own = {"drone-1.param", "drone-1-trip-1-leg-1.plan.bak", "drone-survey.plan", "README.txt"}
    for name in earlier | own:
        Path("out/today", name).touch()
    again = ddp("export", "p.json", "--missions", "out/today")
    assert "Removed 3 mission files" in again.err
    assert names_in("out/today") == written | own
    refused = ddp("export", "p.json", "--missions", "s.json")
    assert (refused.status, "not a folder" in refused.err) == (2, True)


def test_earlier_missions_stay_if_the_new_cannot_be_written(ddp, planned):
    Path("out/drone-1-trip-1-leg-2.plan").mkdir(parents=True)
    Path("out/drone-1-trip-1.plan").touch()
    before = names_in("out")
    assert "it is a folder" in ddp("export", "p.json", "--missions", "out").err
    assert names_in("out") == before


def test_a_study_gets_no_missions(ddp, planned):
    plan = json.loads(Path("p.json").read_text())
    plan["scenario"]["fleet"][0]["maker_endurance_s"] = 60
    Path("p.json").write_text(json.dumps(plan))
    refused = ddp("export", "p.json", "--missions", "out")
    assert (refused.status, "is a study, not for flying" in refused.err) == (2, True)
    assert not Path("out").exists()


def test_a_plan_that_meets_a_hill_gets_no_missions(ddp, planned):
    hills.write_ground("ridge.tif", lambda x, y: hills.ridge(x, y, pass_at_m=-3000))
    refused = ddp("export", "p.json", "--missions", "out")
    assert (refused.status, "- clearance:" in refused.err) == (1, True)
    assert not Path("out").exists()


def test_a_flat_plan_gets_no_missions_and_no_other_file(flat):
    flat("solve", "s.json", "--json", "p.json", *QUICK)
    assert flat("export", "p.json", "--missions", "out", "--csv", "r.csv").status == 2
    assert not Path("out").exists()
    assert not Path("r.csv").exists()
    assert "made on flat ground" in flat("check", "p.json", "--terrain", "ridge.tif").err


def test_the_ground_is_downloaded_with_progress_and_credit(flat, tile_server):
    tile_server.add(-23, -44)
    done = flat("solve", "s.json", "--download-terrain", "--json", "p.json", *QUICK)
    assert done.status == 0
    assert "downloading Copernicus GLO-30" in done.err
    assert "produced using Copernicus WorldDEM-30" in done.out
    assert "file" not in json.loads(Path("p.json").read_text())["scenario"]["terrain"]
    assert flat("check", "p.json").out.startswith("The plan keeps every rule.\n")
    assert len(tile_server.requests) == 2


def test_a_sweep_flies_over_the_terrain(flat):
    rows = [
        flat("sweep", "s.json", "--vary", "count=1", *QUICK, *more).out.splitlines()[1].split(",")
        for more in ((), ("--terrain", "ridge.tif"))
    ]
    assert float(rows[1][2]) > float(rows[0][2]) + 20


def test_a_bad_grid_is_bad_input_and_a_grid_is_never_overwritten(flat):
    refused = flat("solve", "s.json", "--terrain", "s.json")
    assert (refused.status, "not a GeoTIFF" in refused.err) == (2, True)
    assert (
        "overwrite" in flat("solve", "s.json", "--terrain", "ridge.tif", "--csv", "ridge.tif").err
    )
