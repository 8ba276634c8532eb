from typing import NamedTuple

import pytest

from ddp_core.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def ddp(capfd, monkeypatch, tmp_path):
    """Run ``ddp`` in an empty folder, in English, capturing what libraries print too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LANGUAGE", "en")

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as exit:
            status = exit.code
        return Outcome(status, *capfd.readouterr())

    return run
