"""Fit the estimates that come with cpsched, and measure them on instances left out of the fit. Prints Markdown."""

import argparse
import time
from statistics import mean, median

from common import main, print_header, print_row, public, read_csv, study
from varied import FAMILIES

import cpsched
from cpsched.estimation import SHIPPED
from cpsched.estimation.families import driven
from cpsched.generators import crossdock, longhaul
from routing.kinds.table import kind_of

FITTED = {"tsp": 400, "vrptw": 400, "longhaul": 150, "crossdock": 150}  # with seeds from 0 on
LEFT_OUT = range(1000, 1050)
ITERATIONS = {"tsp": 100, "vrptw": 150, "longhaul": 250, "crossdock": 400}  # per request


def solved(family: str, seeds: range) -> list[tuple[object, cpsched.Plan]]:
    """In classes of size, each with its number of iterations."""
    problems, days = {problem.name: problem for problem in map(FAMILIES[family], seeds)}, {}
    classes = {name: -(-kind_of(problem).size(problem) // 50) * 50 for name, problem in problems.items()}
    for size in set(classes.values()):
        own = {name: problem for name, problem in problems.items() if classes[name] == size}
        runs = study(own, [0], jobs=None, iterations=size * ITERATIONS[family], workers=1)
        days |= {run.instance: plan for run, plan in runs}
    return [(problem, days[name]) for name, problem in problems.items()]


def refit(_: argparse.Namespace) -> None:
    SHIPPED.mkdir(exist_ok=True)
    for family in FAMILIES:
        cpsched.write(cpsched.fit(solved(family, range(FITTED[family]))), SHIPPED / f"{family}.json")


def row(title: str, cases: list[tuple[object, float]]) -> None:
    pairs = [(cpsched.estimate(problem), distance) for problem, distance in cases]
    errors = (mean(abs(getattr(e, name) / true - 1) for e, true in pairs) for name in ("distance", "baseline"))
    counts = sum(e.low <= true <= e.high for e, true in pairs), sum(bool(e.warnings) for e, _ in pairs)
    print_row([title, len(pairs), *(f"{error:.1%}" for error in errors), *counts])


def errors(_: argparse.Namespace) -> None:
    print_header("Instances", "How many", "Mean absolute error", "Of the baseline", "In the interval", "With a warning")
    for family in FAMILIES:
        row(f"`{family}`, generated", [(problem, driven(problem, plan)) for problem, plan in solved(family, LEFT_OUT)])
    listed = {r["instance"]: float(r["value"]) for r in read_csv(public("benchmarks/solomon/bks.csv"))}
    paths = sorted(public("benchmarks/solomon/instances").glob("*.txt"))
    for title, letter in (("R and RC", "R"), ("C", "C")):
        own = (path for path in paths if path.stem in listed and path.stem[0] == letter)
        row(f"Solomon's {title}, to the best known", [(cpsched.read(path), listed[path.stem]) for path in own])
    rows = [r for r in read_csv(public("benchmarks/wen/published.csv")) if r["mode"] == "unlimited"]
    wen = (cpsched.read(public(f"benchmarks/wen/Data{r['instance'][:-1]}_{r['instance'][-1]}.txt")) for r in rows)
    row("Wen's, to the published best", [(p, float(r["published_best"])) for p, r in zip(wen, rows, strict=True)])


def speed(_: argparse.Namespace) -> None:
    print_header("200 requests", "Median of 21 calls, ms")
    general = next(p for p in map(FAMILIES["vrptw"], range(999)) if 200 <= len(p.orders) <= 205)
    for problem in (general, longhaul.generate(200, 2, 30, True, 0), crossdock.generate(200, 0, cpsched.Doors(4))):
        times = []
        for _call in range(21):
            began, family = time.perf_counter(), cpsched.estimate(problem).family
            times.append(1000 * (time.perf_counter() - began))
        print_row([family, f"{median(times):.0f}"])


if __name__ == "__main__":
    main(__doc__, [refit, errors, speed])
