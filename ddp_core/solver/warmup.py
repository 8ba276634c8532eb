"""Where the compiled kernels are kept, and compiling them. Importing this loads no solver."""

import hashlib
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_SOURCES = Path(__file__).parent
_compiling = threading.Lock()


@cache
def cache_dir() -> Path:
    # Numba notices a change only in a kernel's own file, not in the kernels that it calls.
    digest = hashlib.sha256(f"{_SOURCES} {sys.version} {version('numba')}".encode())
    for path in sorted(_SOURCES.rglob("*.py")):
        source = path.read_bytes()
        if b"\n@kernel" in source or path.name in ("instance.py", "jit.py"):
            digest.update(source)
    return user_cache_path("ddp-planner") / "kernels" / digest.hexdigest()[:16]


def kernels_ready() -> bool:
    return (cache_dir() / "ready").exists()


def compile_kernels() -> None:
    """Compile every kernel, or load it from disk. Later calls return at once."""
    with _compiling:
        _compile_once()


@cache
def _compile_once() -> None:
    from ddp_core.solver.rehearsal import rehearse

    rehearse()
    # Without a writable cache folder the planner still works; it compiles on each start.
    with suppress(OSError):
        (cache_dir() / "ready").touch()
