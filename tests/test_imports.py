import ast
import subprocess
import sys

from tests.messages import CHECKOUT, source_files

# A part of ddp_core may import from itself and from the layers before it.
LAYERS = (
    ("i18n",),
    ("formatting", "validation"),
    ("scenario",),
    ("plan", "rio"),
    ("flight",),
    ("checker", "findings", "published"),
    ("solver", "files"),
    ("whatif",),
    ("__init__", "charts"),
    ("ui",),
    ("cli",),
)
LAYER_OF = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}


def imports_by_part():
    """Each part of ddp_core, a file in it, and a dotted name that the file imports."""
    for path in source_files(".py"):
        top, *inside = path.relative_to(CHECKOUT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_bytes())) if top == "ddp_core" else ():
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path}: relative import"
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((inside[0], path.name, prefix + each.name) for each in node.names)


def part_named(name):
    part = [*name.split("."), ""][1]
    return part if part in LAYER_OF else "__init__"


def test_imports_run_one_way():
    backwards = [
        f"{part}: {file} imports {name}"
        for part, file, name in imports_by_part()
        if name.split(".")[0] == "ddp_core"
        and part_named(name) != part
        and LAYER_OF[part_named(name)] >= LAYER_OF[part]
    ]
    assert backwards == []


def test_only_ui_imports_streamlit():
    importers = {part for part, _file, name in imports_by_part() if name.startswith("streamlit")}
    assert importers == {"ui"}


def test_the_product_imports_no_tests_or_benchmarks():
    tops = {name.split(".")[0] for _part, _file, name in imports_by_part()}
    assert "ddp_core" in tops
    assert not tops & {"tests", "benchmarks", "pyvrp", "ortools"}


def test_the_package_and_the_command_load_no_solver_or_dashboard_library():
    code = "import sys, ddp_core.cli; print(*{'numba', 'mip', 'streamlit'} & sys.modules.keys())"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=CHECKOUT, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr
