import os
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from ddp_core.published import published_plan
from tests.messages import CHECKOUT


def build(folder, hook):
    code = f"import hatchling.build as b; b.{hook}({str(folder)!r})"
    subprocess.run([sys.executable, "-c", code], cwd=CHECKOUT, check=True)
    return next(folder.glob("*.whl"))


def names_in(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name for name in archive.namelist() if ".dist-info/" not in name}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build(tmp_path_factory.mktemp("wheel"), "build_wheel")


def test_the_wheel_holds_the_whole_product_under_one_name(wheel):
    def shipped(*patterns):
        paths = (path for pattern in patterns for path in CHECKOUT.glob(pattern))
        files = (path for path in paths if path.is_file() and "__pycache__" not in path.parts)
        return {path.relative_to(CHECKOUT).as_posix() for path in files}

    dashboard = shipped("app.py", "pages/*", "data/**/*", ".streamlit/config.toml")
    assert {"app.py", "pages/what_if.py", "data/land.geojson"} < dashboard
    expected = shipped("ddp_core/**/*") | {f"ddp_core/dashboard/{name}" for name in dashboard}
    assert names_in(wheel) == expected


def test_an_editable_install_copies_nothing(tmp_path):
    assert all(name.endswith(".pth") for name in names_in(build(tmp_path, "build_editable")))


def test_ddp_from_the_wheel_works_in_another_folder(wheel, tmp_path):
    site = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index"]
    subprocess.run([*pip, "--no-compile", "--target", site, wheel], check=True)
    (tmp_path / "plan.json").write_text(published_plan("C2").to_json(), encoding="utf-8")
    # Without site.py the libraries are found, but not an editable install of the checkout.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])

    def python(*words):
        done = subprocess.run(
            [sys.executable, "-S", *words],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": path},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    ddp = site / "bin" / "ddp"
    assert "Última entrega" in python(ddp, "export", "plan.json", "--lang=pt", "--dispatch=-")
    found = python("-c", "from ddp_core import rio; print(rio.APP_DIR, len(rio.hospitals()))")
    assert found.split() == [str(site / "ddp_core" / "dashboard"), "63"]
