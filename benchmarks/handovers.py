"""Two-echelon delivery against Grangier (2015), and long hauls against assigning first. Prints Markdown."""

import argparse
import sys
import time
from dataclasses import replace
from statistics import mean

from common import print_header, print_machine, print_row, public, read_csv

import cpsched
from cpsched.generators import echelon, longhaul
from routing.longhaul.assignment import assign
from scheduling.cpsat import Effort


def solve(problem: object, seconds: float, seed: int) -> cpsched.Result:
    result = cpsched.solve(problem, time_limit=seconds, seed=seed)
    if result.stats.rejected or not result.plan:
        sys.exit(f"{problem.name}: {result.status}, {result.stats.rejected} plans rejected")
    return result


def two_echelons(options: argparse.Namespace) -> None:
    print_header("Instance", "Published best fleets", "cpsched's", "Published average cost", "cpsched's", "Gap")
    rows = [
        row
        for row in read_csv(public("benchmarks/solomon/two-echelon-published.csv"))
        if row["instance"][-2:] in ("01", "02")
    ]
    no_larger, equal = 0, []
    for row in (row for row in rows if not options.instances or row["instance"] in options.instances):
        [path] = public("benchmarks/solomon").glob(f"*/{row['instance']}.txt")
        plan = solve(echelon.from_solomon(cpsched.read(path)), 120 * options.share, options.seed).plan
        trucks = sum(route.stops[0].op == "unload" for route in plan.routes)
        ours, theirs = (
            (trucks, len(plan.routes) - trucks),
            (int(row["best_first_level"]), int(row["best_second_level"])),
        )
        costs = float(row["avg_cost"]), plan.cost
        no_larger, equal = (
            no_larger + (ours[0] <= theirs[0] and ours[1] <= theirs[1]),
            equal + [costs] * (ours == theirs),
        )
        fleets = (f"{trucks} + {vans}" for trucks, vans in (theirs, ours))
        print_row([row["instance"], *fleets, *(f"{cost:.1f}" for cost in costs), f"{costs[1] / costs[0] - 1:+.1%}"])
    print(f"\nFleets no larger on {no_larger}.")
    if equal:
        theirs, ours = map(mean, zip(*equal, strict=True))
        print(
            f"Equal on {len(equal)}, where the mean cost is {ours:.1f} against {theirs:.1f} ({ours / theirs - 1:+.1%})."
        )


def long_hauls(options: argparse.Namespace) -> None:
    """Assigning first is the same search, with each order booked on its departure in the assignment model."""
    print_header("Orders", "Windows", "Assign, then route", "Joint", "Saving")
    savings, seconds = [], 10 * options.share
    for number, orders in enumerate((20, 20, 40, 40, 60, 60, 80, 80, 100, 100)):
        problem, began = longhaul.generate(orders, 2, 30, number % 2 == 0, 10 * options.seed + number), time.monotonic()
        bookings = {
            name: departure.name for name, departure in assign(problem.general, Effort.of(seconds / 4, 2)).items()
        }
        apart = solve(replace(problem, bookings=bookings), seconds - (time.monotonic() - began), options.seed).cost
        joint = solve(problem, seconds, options.seed).cost
        savings.append(1 - joint / apart)
        print_row([orders, "no" if number % 2 else "yes", f"{apart:.2f}", f"{joint:.2f}", f"{savings[-1]:.1%}"])
    print(f"\nMean saving {mean(savings):.1%}, least {min(savings):.2%}.")


def main() -> None:
    parts = {"echelon": two_echelons, "longhaul": long_hauls}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    parser.add_argument("--instances", nargs="+", help="of Solomon's, such as R101")
    parser.add_argument("--share", type=float, default=1.0, help="of each time limit")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    for name in options.only:
        parts[name](options)


if __name__ == "__main__":
    main()
