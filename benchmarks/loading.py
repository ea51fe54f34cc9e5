"""Floors, tyres, routing with loading, and two-echelon location routing. Prints Markdown tables."""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path

from common import against, main, print_header, print_row, public, read_csv, study

import cpsched
from cpsched.generators import location, tyres

HEURISTIC = {  # the smallest and the largest of each set, and two between
    "2e-lrp-prodhon": ["coord20-5-1-2e", "coord50-5-2-2e", "coord100-10-1-2e", "coord200-10-1-2e"],
    "2e-lrp-nguyen": ["25-5N", "50-10MN", "100-10N", "200-10MN"],
}


def values(folder: str, table: str) -> dict[str, str]:
    return {row["instance"]: row["value"] for row in read_csv(public(f"benchmarks/{folder}/{table}"))}


def instance(folder: str, name: str) -> Path:
    return next(path for path in public(f"benchmarks/{folder}/instances").iterdir() if path.stem == name)


def compare(folder: str, listed: dict[str, str], seconds: float, seed: int) -> None:
    problems = {name: cpsched.read(instance(folder, name)) for name in listed}
    against(problems, {name: float(value) for name, value in listed.items()}, seconds, seed)


def floors(options: argparse.Namespace) -> None:
    seconds, undecided = {}, []
    for name, listed in values("opp-clautiaux", "bks.csv").items():
        load, began = cpsched.read(instance("opp-clautiaux", name)), time.monotonic()
        status = cpsched.pack(load, time_limit=60 * options.share, explain=False).status
        if status not in (listed, "unknown"):
            sys.exit(f"{name}: {status}, but it is listed as {listed}")
        seconds[name], undecided = time.monotonic() - began, undecided + [name] * (status == "unknown")
    slowest = ", ".join(f"{name} {seconds[name]:.1f} s" for name in sorted(seconds, key=seconds.get)[:-4:-1])
    print(f"\nClautiaux: {len(seconds) - len(undecided)} of {len(seconds)} decided, none wrong. Slowest: {slowest}.")


def shipments(options: argparse.Namespace) -> None:
    print_header("Tyres", "Sizes", "Fill", "Answer", "Stacks", "Standing", "Seconds")
    for number in range(10):
        load, began = tyres.generate(40 + number * 120 // 9, 10 * options.seed + number)[0], time.monotonic()
        packing = cpsched.pack(load, time_limit=30 * options.share)
        stacks = sum(shape.kind == "stack" for shape in packing.positions)
        about = [sum(tyre.count for tyre in load.tyres), len(load.tyres), f"{packing.fill:.1%}", packing.status]
        print_row([*about, stacks, len(packing.positions) - stacks, f"{time.monotonic() - began:.1f}"])


def routes(options: argparse.Namespace) -> None:
    listed = values("2l-cvrp", "bks_2SOL.csv")
    names = [f"2l_cvrp{graph:02}{kind:02}" for graph in range(1, 9) for kind in range(2, 6)]
    compare("2l-cvrp", {name: listed[name] for name in names}, 30 * options.share, options.seed)


def sterle(options: argparse.Namespace) -> None:
    every_third = dict(sorted(values("2e-lrp-sterle", "bks.csv").items())[::3])
    compare("2e-lrp-sterle", every_third, 60 * options.share, options.seed)


def heuristic(options: argparse.Namespace) -> None:
    for folder, names in HEURISTIC.items():
        listed = values(folder, "upper_bounds.csv")
        compare(folder, {name: listed[name] for name in names}, 60 * options.share, options.seed)


def strategies(options: argparse.Namespace) -> None:
    problems = [location.generate(size, options.seed + number) for number, size in enumerate((40, 80, 120))]
    print_header("Strategy", *(f"{len(p.customers)} customers" for p in problems), "Handling", "Vans", "Trucks")
    for strategy in ("lazy", "late", "on_time", "strict"):
        variants = {problem.name: replace(problem, strategy=strategy) for problem in problems}
        plans = [plan for _, plan in study(variants, [options.seed], time_limit=20 * options.share)]
        counts = (sum(r.vehicle.startswith(kind) for plan in plans for r in plan.routes) for kind in ("van", "truck"))
        handling = sum(sum(plan.penalties.values()) for plan in plans)
        print_row([strategy, *(f"{plan.cost:.0f}" for plan in plans), f"{handling:.0f}", *counts])


if __name__ == "__main__":
    main(__doc__, [floors, shipments, routes, sterle, heuristic, strategies])
