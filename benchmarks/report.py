"""What every benchmark prints: a Markdown table and the machine that it ran on."""

import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

import psutil

from ddp_core.rio import read_table


def best_known_s() -> dict[str, float]:
    """The earliest last delivery known for each built-in scenario."""
    rows = read_table(str(Path(__file__).resolve().with_name("best_known.csv")))
    return {row["scenario"]: float(row["best_known_s"]) for row in rows}


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as it arrives, so that a long run shows its progress."""
    _print_row(header)
    _print_row(["---", *["---:"] * (len(header) - 1)])
    for row in rows:
        _print_row(row)
    print()


def hardware(*packages: str) -> str:
    """One line on the machine, with the versions of the named packages."""
    parts = [
        _processor(),
        f"{psutil.cpu_count()} cores",
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB",
        f"{platform.system()} {platform.machine()}",
        f"Python {platform.python_version()}",
        *(f"{package} {version(package)}" for package in packages),
    ]
    return "Hardware: " + ", ".join(part for part in parts if part) + "."


def _print_row(cells: Sequence[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return named[1] if named else platform.processor()
