import os
import subprocess
import sys
import sysconfig
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ddp_core.published import published_plan
from ddp_core.version import version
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
    assert "Ficha de despacho" in python(ddp, "export", "plan.json", "--lang=pt", "--dispatch=-")
    found = python("-c", "from ddp_core import rio; print(rio.APP_DIR, len(rio.hospitals()))")
    assert found.split() == [str(site / "ddp_core" / "dashboard"), "63"]
    assert python(ddp, "--version") == f"ddp-planner {version()}\n"


def test_the_wheel_carries_the_licence_and_the_citation_has_its_version(wheel):
    with zipfile.ZipFile(wheel) as archive:
        assert f"ddp_planner-{version()}.dist-info/licenses/LICENSE" in archive.namelist()
    assert f"\nversion: {version()}\n" in (CHECKOUT / "CITATION.cff").read_text(encoding="utf-8")


def lines_of(name):
    lines = (CHECKOUT / name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def applying(lines, environment):
    requirements = map(Requirement, lines)
    return [each for each in requirements if not each.marker or each.marker.evaluate(environment)]


def mac(machine, darwin):
    return "darwin", machine, f"Darwin Kernel Version {darwin}: root:xnu/RELEASE"


@pytest.mark.parametrize(
    ("platform", "has_cbc"),
    [
        (("linux", "x86_64", "#1 SMP PREEMPT_DYNAMIC Debian 6.1.76-1"), True),
        (("linux", "aarch64", "#23~22.04.1-Ubuntu SMP"), True),
        (("win32", "AMD64", "10.0.22631"), True),
        (("win32", "ARM64", "10.0.26100"), False),
        (mac("arm64", "25.0.0"), True),
        (mac("x86_64", "24.6.0"), True),
        (mac("arm64", "23.6.0"), False),
        (mac("x86_64", "23.6.0"), False),
        (mac("arm64", "22.6.0"), False),
        (mac("x86_64", "21.6.0"), False),
    ],
)
def test_each_platform_has_a_pin_for_all_it_needs_and_cbc_only_with_a_wheel(platform, has_cbc):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    tools = [line for extra in project["optional-dependencies"].values() for line in extra]
    keys = ("sys_platform", "platform_machine", "platform_version")
    environment = dict(zip(keys, platform, strict=True))
    pins = {
        canonicalize_name(pin.name): str(pin.specifier).removeprefix("==")
        for pin in applying(lines_of("constraints.txt"), environment)
    }
    needed = applying([*lines_of("requirements.txt"), *tools], environment)
    for requirement in needed:
        pin = pins.get(canonicalize_name(requirement.name))
        assert pin and pin in requirement.specifier, f"{requirement}: run `make lock`"
    names = {requirement.name for requirement in needed}
    assert {"numba", "numpy", "pyproj"} < names
    assert ("mip" in names) == has_cbc


def test_the_pins_name_no_registry():
    assert "//" not in (CHECKOUT / "constraints.txt").read_text(encoding="utf-8")
