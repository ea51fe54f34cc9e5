"""Cross-dock plans against the best values of Grangier (2015), on the instances of Wen et al. (2009).

Every plan also goes through a verifier that shares no code with cpsched. Prints Markdown tables.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import against, main, percent, print_header, print_row, public, read_csv, study

import cpsched
from cpsched.doors import with_doors
from cpsched.generators.crossdock import generate
from routing.kinds.crossdock.bound import bounder
from scheduling.cpsat import Effort

WITH_DOORS = ("50a", "100b", "150b", "200b")


def instance(name: str) -> Path:
    return public(f"benchmarks/wen/Data{name[:-1]}_{name[-1]}.txt")


def published() -> dict[str, dict[str, str]]:
    """By names such as "50a", with unlimited doors, and "50a, 2/2"."""
    doors = {"unlimited": "", "shared": ", {0}", "separate": ", {0}/{0}"}
    rows = read_csv(public("benchmarks/wen/published.csv"))
    return {row["instance"] + doors[row["mode"]].format(row["doors"]): row for row in rows}


def problem(name: str) -> cpsched.CrossDockProblem:
    day, _, doors = name.partition(", ")
    return with_doors(cpsched.read(instance(day)), doors or None)


def verified(name: str, plan: cpsched.Plan) -> float:
    day, *doors = name.split(", ")
    with tempfile.TemporaryDirectory() as folder:
        cpsched.write(plan, path := Path(folder) / "plan.json")
        command = [sys.executable, public("tools/verify_crossdock.py"), instance(day), path, *doors]
        answer = subprocess.run(command, capture_output=True, text=True)
    return sys.exit(f"{name}: the outside verifier says: {answer.stdout}") if answer.returncode else plan.cost


def compare(names: list[str], seconds: float, seed: int) -> None:
    rows = published()
    best = {name: float(rows[name]["published_best"]) for name in names}
    theirs = {"Published seconds": lambda run, _: rows[run.instance]["published_seconds"]}
    against({name: problem(name) for name in names}, best, seconds, seed, theirs, verified)


def doors(options: argparse.Namespace) -> None:
    """One, two and the most published shared doors, and two on each side."""
    rows, names = published(), []
    for day in WITH_DOORS:
        most = max(count for count in range(20) if f"{day}, {count}" in rows)
        names += [f"{day}, {count}" for count in dict.fromkeys((1, 2, most, "2/2"))]
    compare(names, 60 * options.share, options.seed)


def unlimited(options: argparse.Namespace) -> None:
    compare([name for name in published() if "," not in name], 120 * options.share, options.seed)


def seeds(options: argparse.Namespace) -> None:
    print_header("Instance", "Three seeds", "Spread")
    for name in ("100b", "100b, 2"):
        solved = study({name: problem(name)}, range(options.seed, options.seed + 3), time_limit=60 * options.share)
        costs = [run.cost for run, _ in solved]
        print_row([name, ", ".join(f"{cost:.2f}" for cost in costs), f"{max(costs) / min(costs) - 1:.2%}"])


def bounds(options: argparse.Namespace) -> None:
    print_header("Instance", "Published bound", "cpsched's", "Over it", "Under the published best", "Seconds")
    for name, row in (pair for pair in published().items() if "," not in pair[0]):
        prove, began = bounder(problem(name)), time.monotonic()
        bound, listed = prove(Effort.of(60 * options.share), lambda: None), float(row["lower_bound"])
        gaps = percent(100 * (bound / listed - 1)), f"{1 - bound / float(row['published_best']):.2%}"
        print_row([name, row["lower_bound"], f"{bound:.2f}", *gaps, f"{time.monotonic() - began:.1f}"])


def engines(options: argparse.Namespace) -> None:
    """When the default, with a sixtieth of the time, had a verified plan as cheap as the layer's last."""
    os.environ.pop("CPSCHED_RESULTS", None)  # a kept run has no history
    print_header("Instance", "`--engine ortools`", "The default in 1 s", "It is level after", "Sooner by")
    for name in ("50a", "100b", "200b"):
        own, seconds = {name: problem(name)}, 60 * options.share
        [(layer, _)] = study(own, [options.seed], time_limit=seconds, engine="ortools")
        [(default, _)] = study(own, [options.seed], time_limit=seconds / 60)
        level = min((at for at, cost in default.result.stats.history if cost <= layer.cost), default=math.inf)
        print_row([name, f"{layer.cost:.2f}", f"{default.cost:.2f}", f"{level:.2f} s", f"{seconds / level:.0f}x"])


def speed(options: argparse.Namespace) -> None:
    """Of the kernel with the Python that drives it; the other operators count as time, but have few iterations."""

    def search(day: cpsched.CrossDockProblem, workers: int, seconds: float) -> cpsched.Result:
        return cpsched.solve(day, time_limit=seconds * options.share, workers=workers, seed=options.seed)

    def microseconds(requests: int, doors: int | None) -> float:
        stats = search(generate(requests, 0, cpsched.Doors(doors)), 1, 5 + requests / 100).stats
        return 1e6 * stats.operators["ruin and recreate"].seconds / stats.iterations

    counts = [[search(problem("200b"), workers, 8).stats.iterations for workers in (1, 2)] for _ in range(3)]
    print("\nTwo workers do " + ", ".join(f"{two / one:.2f}" for one, two in counts) + " times the iterations of one.")
    print_header("Doors", "An iteration at 200 requests", "At 2,000", "Ratio")
    for title, few, many in (("unlimited", None, None), ("4 and 40", 4, 40)):
        small, large = microseconds(200, few), microseconds(2000, many)
        print_row([title, f"{small:.0f} µs", f"{large:.0f} µs", f"{large / small:.1f}"])


def start_up(_: argparse.Namespace) -> None:
    """Whole commands on 200 requests, beginning with an empty compilation cache."""
    print_header("Run", "Time limit", "Whole command", "Peak memory")
    command = [sys.executable, "-m", "cpsched", "solve", public("benchmarks/wen/Data200_b.txt"), "--doors", "4"]
    with tempfile.TemporaryDirectory() as cache:
        for label, limit in (("first, compiling", 1), ("second", 1), ("third", 20)):
            began = time.perf_counter()
            process = subprocess.Popen(
                [*command, "--time-limit", str(limit)],
                env=os.environ | {"NUMBA_CACHE_DIR": cache},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            _process, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"the {label} run failed")
            print_row([label, f"{limit} s", f"{time.perf_counter() - began:.1f} s", f"{usage.ru_maxrss / 1024:.0f} MB"])


if __name__ == "__main__":
    main(__doc__, [doors, unlimited, seeds, bounds, engines, speed, start_up])
