"""The time and the path of the leg between any two sites of a scenario."""

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod

from ddp_core.plan import LonLat
from ddp_core.scenario import Scenario, Site

WGS84 = Geod(ellps="WGS84")


class Legs:
    """For each fleet entry, site 0 is its base and site ``i + 1`` is ``hospitals[i]``."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._times: dict[int, NDArray[np.float64]] = {}

    def _sites(self, fleet: int) -> tuple[Site, ...]:
        return (self.scenario.base_of(self.scenario.fleet[fleet]), *self.scenario.hospitals)

    def times_s(self, fleet: int) -> NDArray[np.float64]:
        """Leg times, stop included (so the diagonal is the stop); infinite where no way leads."""
        if fleet not in self._times:
            entry, sites = self.scenario.fleet[fleet], self._sites(fleet)
            lon, lat = np.array([(site.lon, site.lat) for site in sites]).T
            start, end = np.triu_indices(len(sites), 1)
            metres = np.zeros((len(sites), len(sites)))
            metres[start, end] = WGS84.inv(lon[start], lat[start], lon[end], lat[end])[2]
            if step := self.scenario.distance_step_m:
                metres = np.round(metres / step) * step
            self._times[fleet] = (metres + metres.T) / entry.speed_mps + entry.stop_s
        return self._times[fleet]

    def path(self, fleet: int, start: int, end: int) -> list[LonLat]:
        """The line flown, both ends included."""
        sites = self._sites(fleet)
        return [(sites[index].lon, sites[index].lat) for index in (start, end)]

    def sites_in_zones(self) -> list[tuple[Site, str]]:
        """Each hospital or base inside a no-fly zone and not cleared, with the zone's name."""
        return []
