import socket
import sys

import pytest

from ddp_core.cli import dashboard
from ddp_core.rio import APP_DIR


@pytest.mark.parametrize("words", [(), ("app",), ("--host", "127.0.0.1")])
def test_ddp_alone_starts_the_dashboard_on_this_machine_only(ddp, monkeypatch, words):
    started = []
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(dashboard.runpy, "run_module", lambda *_, **__: started.extend(sys.argv))
    monkeypatch.setattr(dashboard.jobs, "warm_up", lambda: started.append("solver"))
    assert ddp(*words).status == 0
    script = str(APP_DIR / "app.py")
    assert started == ["solver", "streamlit", "run", script, "--server.address=127.0.0.1"]


def test_a_port_in_use_is_named(ddp):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _out, err = ddp("--port", port)
    assert status == 2
    assert f"127.0.0.1:{port}" in err
