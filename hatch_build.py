"""Put the dashboard inside the package when a wheel is built."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

DASHBOARD = ("app.py", "pages", "data", ".streamlit/config.toml")


class DashboardHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install must run the checkout's own files, not copies that go stale.
        if version != "editable":
            for name in DASHBOARD:
                build_data["force_include"][name] = f"ddp_core/dashboard/{name}"
