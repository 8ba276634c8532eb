"""What becomes of a base's name, clearance and pad when the base is moved."""

from ddp_core.flight.geodesy import WGS84
from ddp_core.i18n import _
from ddp_core.scenario import HEMORIO, Site

# Within this, a new position only places the landing spot better.
_SAME_GROUNDS_M = 500


def moved(base: Site, lat: float, lon: float) -> Site:
    """Off Hemorio's grounds, it is no longer called so. A name of the planner's own stays."""
    was, base = base, base.replace(lat=lat, lon=lon)
    if WGS84.inv(was.lon, was.lat, base.lon, base.lat)[2] > _SAME_GROUNDS_M:
        # A clearance and a survey are of a place.
        base = base.replace(cleared=False, pad=None)
    away_m = WGS84.inv(HEMORIO.lon, HEMORIO.lat, base.lon, base.lat)[2]
    if base.name == HEMORIO.name and away_m > _SAME_GROUNDS_M:
        return base.replace(name=_("Base"))
    return base
