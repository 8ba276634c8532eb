import logging
import os
import subprocess
import sys

import pytest

from ddp_core.cli import solving, sweeping
from ddp_core.files.formats import load_plan
from ddp_core.published import published_plan
from tests.messages import CHECKOUT

PRELUDE = """
import atexit, pathlib, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def ctrl_c(*_): signal.raise_signal(signal.SIGINT)
def on_import(name):
    sys.addaudithook(lambda event, args: event == "import" and args[0] == name and ctrl_c())
"""
MOMENTS = {
    "before the language is known": "on_import('babel')",
    "inside a C extension's import": "on_import('numpy._core._multiarray_umath')",
    "inside a finaliser": """
class Doomed: __del__ = ctrl_c
sys.addaudithook(lambda event, args: event == "import" and args[0] == "pydantic" and Doomed())
""",
    "while a file is written": "import os; os.fsync = ctrl_c",
    "at exit": "atexit.register(ctrl_c)",
}


@pytest.mark.parametrize("moment", MOMENTS)
def test_ctrl_c_prints_no_traceback_and_leaves_no_broken_file(tmp_path, moment):
    plan, copy = tmp_path / "plan.json", tmp_path / "copy.json"
    plan.write_text(published_plan("C2").to_json(), encoding="utf-8")
    code = f"{PRELUDE}{MOMENTS[moment]}\nfrom ddp_core.cli import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", code, "export", plan, "--json", copy],
        cwd=CHECKOUT,
        env=os.environ | {"LANGUAGE": "en"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 130
    assert done.stderr.strip() in ("Interrupted.", "")
    assert not copy.exists() or load_plan(copy).trips


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (solving, ("solve", "C2", "--verbose")),
        (solving, ("--verbose", "solve", "C2")),
        (sweeping, ("sweep", "C2", "--vary=count=1", "--verbose")),
    ],
)
def test_verbose_shows_the_log_from_info_up_for_that_command_only(ddp, monkeypatch, command, words):
    def run(_args):
        logging.getLogger("ddp_core.solver").info("stage %d", 1)
        logging.getLogger("ddp_core.solver").debug("detail")
        logging.getLogger("numba").info("another library")
        return 0

    monkeypatch.setattr(command, "run", run)
    _status, out, err = ddp(*words)
    assert (out, err.split()[1:]) == ("", ["stage", "1"])
    assert ddp(*(word for word in words if word != "--verbose")) == (0, "", "")
