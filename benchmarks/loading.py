"""Floors, tyres, routing with loading, and two-echelon location routing. Prints Markdown tables."""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean

from common import print_header, print_machine, print_row, public, read_csv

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


def solve(problem: object, seconds: float, seed: int) -> cpsched.Result:
    """A fresh check verifies the plan once more, with the positions that it states."""
    result = cpsched.solve(problem, time_limit=seconds, seed=seed)
    if result.stats.rejected or not result.plan or abs(cpsched.check(problem, result.plan).cost - result.cost) > 1e-6:
        sys.exit(f"{problem.name}: {result.status}, {result.stats.rejected} plans rejected")
    return result


def against(folder: str, references: dict[str, str], seconds: float, seed: int) -> None:
    print_header("Instance", "Listed", "cpsched", "Gap")
    gaps = []
    for name, listed in references.items():
        cost = solve(cpsched.read(instance(folder, name)), seconds, seed).cost
        gaps.append(100 * (round(cost, 2) / float(listed) - 1))
        print_row([name, listed, f"{cost:.2f}", f"{gaps[-1]:+.2f}%"])
    level = sum(gap < 0.005 for gap in gaps)
    print(f"\nMean gap {mean(gaps):+.3f}%, worst {max(gaps):+.2f}%; {level} of {len(gaps)} no worse.")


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
    against("2l-cvrp", {name: listed[name] for name in names}, 30 * options.share, options.seed)


def sterle(options: argparse.Namespace) -> None:
    every_third = dict(sorted(values("2e-lrp-sterle", "bks.csv").items())[::3])
    against("2e-lrp-sterle", every_third, 60 * options.share, options.seed)


def heuristic(options: argparse.Namespace) -> None:
    for folder, names in HEURISTIC.items():
        listed = values(folder, "upper_bounds.csv")
        against(folder, {name: listed[name] for name in names}, 60 * options.share, options.seed)


def strategies(options: argparse.Namespace) -> None:
    problems = [location.generate(size, options.seed + number) for number, size in enumerate((40, 80, 120))]
    print_header("Strategy", *(f"{len(p.customers)} customers" for p in problems), "Handling", "Vans", "Trucks")
    for strategy in ("lazy", "late", "on_time", "strict"):
        plans = [solve(replace(p, strategy=strategy), 20 * options.share, options.seed).plan for p in problems]
        counts = (sum(r.vehicle.startswith(kind) for plan in plans for r in plan.routes) for kind in ("van", "truck"))
        handling = sum(sum(plan.penalties.values()) for plan in plans)
        print_row([strategy, *(f"{plan.cost:.0f}" for plan in plans), f"{handling:.0f}", *counts])


def main() -> None:
    parts = {part.__name__: part for part in (floors, shipments, routes, sterle, heuristic, strategies)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    parser.add_argument("--share", type=float, default=1.0, help="of each time limit")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    for name in options.only:
        parts[name](options)


if __name__ == "__main__":
    main()
