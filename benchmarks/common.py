"""What the benchmark scripts share. Their searches are studies of `cpsched.bench`.

If CPSCHED_RESULTS names a folder, runs and plans are kept there, and a script goes on where it was stopped.
"""

import argparse
import csv
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from statistics import mean
from typing import Any

import cpsched
from cpsched import Plan, Run

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("CPSCHED_DATA", ROOT.parent / "shared"))

Solved = tuple[Run, Plan]


def public(name: str) -> Path:
    path = DATA / name
    if not path.exists():
        sys.exit(f"{path} does not exist; set CPSCHED_DATA to the folder with the public data")
    return path


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def study(
    problems: Mapping[str, Any],
    seeds: Iterable[int],
    each: Callable[[Run, Plan], None] = lambda *_: None,
    reference: Mapping[str, float] | None = None,
    jobs: int | None = 1,
    **setting: Any,
) -> list[Solved]:
    """By default one run at a time, on all cores. Each plan is read back from its file and checked afresh."""
    plans, seeds = dict[str, Plan](), list(seeds)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(os.environ.get("CPSCHED_RESULTS", scratch))

        def keep(run: Run) -> None:
            if run.cost is None or (run.result is not None and run.result.stats.rejected):
                sys.exit(f"{run.instance}: {run.status}, or verification refused something that the search proposed")
            plan = plans[run.key] = cpsched.read(folder / f"{run.key}.json")
            if cpsched.check(problems[run.instance], plan, time_limit=60).status != "feasible":
                sys.exit(f"{run.instance}: a fresh check refuses the plan")
            each(run, plan)

        where = {"out": folder / "results.csv", "plans": folder, "jobs": jobs}
        runs = cpsched.bench(
            problems, settings={"default": setting}, seeds=seeds, reference=reference, on_run=keep, **where
        )
    if len(runs) < len(problems) * len(seeds):
        sys.exit("interrupted")
    return [(run, plans[run.key]) for run in runs]


def against(
    problems: Mapping[str, Any],
    reference: Mapping[str, float],
    seconds: float,
    seed: int,
    more: Mapping[str, Callable[[Run, Plan], object]] | None = None,
    second_opinion: Callable[[str, Plan], float] | None = None,
) -> list[Solved]:
    """A table of gaps with `more` columns. A `second_opinion` works out each cost with code of its own."""

    def row(run: Run, plan: Plan) -> None:
        if second_opinion and abs(second_opinion(run.instance, plan) - run.cost) > 0.01:
            sys.exit(f"{run.instance}: the second opinion gives another cost")
        costs = (f"{value:.2f}".removesuffix(".00") for value in (run.reference, run.cost))
        print_row([run.instance, *costs, percent(run.gap), *(cell(run, plan) for cell in (more or {}).values())])

    print_header("Instance", "Published", "cpsched", "Gap", *(more or ()))
    solved = study(problems, [seed], row, reference, time_limit=seconds)
    gaps = [run.gap for run, _ in solved]
    level = f"{sum(gap < 0.005 for gap in gaps)} of {len(gaps)} are no worse"
    print(f"\nAt {seconds:.0f} s: mean gap {mean(gaps):+.3f}%, worst {max(gaps):+.3f}%; {level}.")
    return solved


def main(about: str, parts: Sequence[Callable[[argparse.Namespace], None]]) -> None:
    by_name, parser = {part.__name__: part for part in parts}, argparse.ArgumentParser(description=about)
    parser.add_argument("--only", choices=by_name, nargs="+", default=list(by_name))
    parser.add_argument("--share", type=float, default=1.0, help="a factor on every time limit")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    for name in options.only:
        by_name[name](options)


def percent(value: float) -> str:
    return f"{round(value, 2) + 0:+.2f}%"


def print_machine() -> None:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("ortools", "numba", "networkx"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")


def print_header(*titles: str) -> None:
    print()
    print_row(titles)
    print_row(["---"] * len(titles))


def print_row(cells: Sequence[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
