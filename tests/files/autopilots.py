"""Mission files read back, and the autopilots' rules as their sources have them."""

import json
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from pymavlink import mavparm, mavwp
from pymavlink.dialects.v20 import common as mavlink
from pyproj import Geod

from ddp_core import solve
from tests import hills

FIRST, SECOND, LAST = LEGS = [f"drone-1-trip-1-leg-{n}" for n in (1, 2, 3)]
TAKEOFF, WAYPOINT, LAND = FLYING = (
    mavlink.MAV_CMD_NAV_TAKEOFF,
    mavlink.MAV_CMD_NAV_WAYPOINT,
    mavlink.MAV_CMD_NAV_LAND,
)
SPEED, SET_HOME = mavlink.MAV_CMD_DO_CHANGE_SPEED, mavlink.MAV_CMD_DO_SET_HOME


def slope(x, y):
    """The base is at 30 m, and beyond the ridge the hospitals are at 230 m and 130 m."""
    return (
        30
        + hills.ridge(x, y)
        + np.interp(x, [800, 2400], [0, 1]) * np.interp(y, [300, 700], [200, 100])
    )


def planned(folder, **changes):
    """One trip to two hospitals."""
    path = hills.write_ground(folder / "slope.tif", slope, cell_m=100)
    changes = {"fleet": [{"count": 1, "speed_mps": 20}], "reserve": 0.2} | changes
    return solve(hills.over(path, (3000, 0), (3000, 1000), **changes), iterations=50)


def changed(plan, **changes):
    return plan.replace(scenario=plan.scenario.replace(**changes))


def with_fleet(plan, **changes):
    return plan.replace(scenario=plan.scenario.with_fleet(**changes))


def _loaded(data, load):
    with TemporaryDirectory() as folder:
        (path := Path(folder, "file")).write_bytes(data)
        return load(str(path))


def rows(files, leg):
    """The home position, and then the items."""
    loader = mavwp.MAVWPLoader()
    return [loader.wp(index) for index in range(_loaded(files[f"{leg}.waypoints"], loader.load))]


def flying(files, leg):
    return [item for item in rows(files, leg)[1:] if item.command in FLYING]


def qgc(files, leg):
    return json.loads(files[f"{leg}.plan"])


def mission_planner_parameters(files):
    _loaded(files["drone-1-missions.param"], (values := mavparm.MAVParmDict()).load)
    return dict(values)


def qgc_parameters(files):
    lines = files["drone-1-missions.params"].decode().splitlines()
    cells = [line.split("\t") for line in lines if not line.startswith("#")]
    return {name: float(value) for _system, _component, name, value, _type in cells}


def px4_rejections(home, *items):
    """FeasibilityChecker.cpp, with NAV_ACC_RAD 10, and MIS_DIST_1WP and MIS_DIST_WPS 900."""
    placed = [item for item in items if item.command in FLYING]
    gaps_m = (Geod(ellps="WGS84").inv(a.y, a.x, b.y, b.x)[2] for a, b in pairwise([home, *placed]))
    rules = {
        "unsupported command": any(item.command not in (*FLYING, SPEED) for item in items),
        "take-off is not first": any(item.command == TAKEOFF for item in placed[1:]),
        "take-off too low": any(i.command == TAKEOFF and i.z - home.z < 11 for i in items),
        "waypoints too far apart": max(gaps_m) > 900,
    }
    return [rule for rule, broken in rules.items() if broken]


def px4_touchdown_mps(values, home, *items):
    """FlightTaskAuto.cpp: by the height over home."""
    heights_m = [values["MPC_LAND_ALT2"], values["MPC_LAND_ALT1"]]
    speeds_mps = [values["MPC_LAND_SPEED"], values["MPC_Z_VEL_MAX_DN"]]
    return np.interp(items[-1].z - home.z, heights_m, speeds_mps)


def ardupilot_touchdown_mps(values, ground_m, home, *items):
    """mode.cpp, with the default of each parameter that is not in ``values``."""
    home = [home, *(item for item in items if item.command == SET_HOME)][-1]
    slow = values.get("LAND_SPEED", 50)
    fast = values.get("LAND_SPEED_HIGH") or values.get("WPNAV_SPEED_DN", 150)
    return (slow if ground_m - home.z < 10 else max(fast, slow)) / 100
