"""What the benchmark scripts share."""

import csv
import os
import platform
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("CPSCHED_DATA", ROOT.parent / "shared"))


def public(name: str) -> Path:
    path = DATA / name
    if not path.exists():
        sys.exit(f"{path} does not exist; set CPSCHED_DATA to the folder with the public data")
    return path


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def print_machine() -> None:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("ortools", "numba", "networkx"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")


def print_header(*titles: str) -> None:
    print()
    print_row(titles)
    print_row(["---"] * len(titles))


def print_row(cells: Sequence[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
