import os

import pytest
from hypothesis import HealthCheck, settings

# Set at import, so that it holds for every test and for each process that one starts.
os.environ["DDP_TERRAIN_URL"] = "none"
# The same examples on every run, and no judgement by the clock.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")
# In one chain, the browser tests could outlast all the others and leave a core idle.
_SECOND_CHAIN = tuple(
    f"tests/browser/test_{name}.py" for name in ("hospitals", "journeys", "nothing_lost", "reload")
)


@pytest.fixture
def tile_server(monkeypatch, tmp_path):
    """Downloads of terrain go to a server of this test's own, and into an empty cache."""
    from tests.tile_server import TileServer

    with TileServer() as server:
        monkeypatch.setenv("DDP_TERRAIN_URL", server.url)
        monkeypatch.setenv("DDP_TERRAIN_CACHE", str(tmp_path / "tiles"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In parallel, a file's tests stay with their fixtures, and browser tests form two chains."""
    for item in items:
        file = item.nodeid.partition("::")[0]
        chain = "browser-2" if file in _SECOND_CHAIN else "browser-1"
        item.add_marker(pytest.mark.xdist_group(chain if "/browser/" in file else file))
