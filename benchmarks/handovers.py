"""Two-echelon delivery against Grangier (2015), and long hauls against assigning first. Prints Markdown."""

import argparse
import time
from dataclasses import replace
from statistics import mean

from common import main, print_header, print_row, public, read_csv, study

import cpsched
from cpsched.generators.echelon import from_solomon
from cpsched.generators.longhaul import generate
from routing.kinds.longhaul.assignment import assign
from scheduling.cpsat import Effort


def echelon(options: argparse.Namespace) -> None:
    print_header("Instance", "Published best fleets", "cpsched's", "Published average cost", "cpsched's", "Gap")
    table = read_csv(public("benchmarks/solomon/two-echelon-published.csv"))
    rows, larger, equal = {row["instance"]: row for row in table if row["instance"][-2:] in ("01", "02")}, [], []

    def show(run: cpsched.Run, plan: cpsched.Plan) -> None:
        row, trucks = rows[run.instance], sum(route.stops[0].op == "unload" for route in plan.routes)
        theirs, ours = (int(row["best_first_level"]), int(row["best_second_level"])), (trucks, run.routes - trucks)
        costs, fleets = (float(row["avg_cost"]), run.cost), (f"{trucks} + {vans}" for trucks, vans in (theirs, ours))
        larger.append(ours[0] > theirs[0] or ours[1] > theirs[1])
        equal.extend([costs] * (ours == theirs))
        print_row([run.instance, *fleets, *(f"{cost:.1f}" for cost in costs), f"{costs[1] / costs[0] - 1:+.1%}"])

    problems = {name: from_solomon(cpsched.read(public(f"benchmarks/solomon/instances/{name}.txt"))) for name in rows}
    study(problems, [options.seed], show, time_limit=120 * options.share)
    print(f"\nFleets are larger on {sum(larger)}, and equal on {len(equal)}.")
    if equal:
        theirs, ours = map(mean, zip(*equal, strict=True))
        print(f"There the mean cost is {ours:.1f} against {theirs:.1f} ({ours / theirs - 1:+.1%}).")


def longhaul(options: argparse.Namespace) -> None:
    """Assigning first is the same search, with each order booked on its departure in the assignment model."""
    print_header("Orders", "Windows", "Assign, then route", "Joint", "Saving")
    savings, seconds = [], 10 * options.share

    def cost(problem: cpsched.LongHaulProblem, seconds: float) -> float:
        return study({problem.name: problem}, [options.seed], time_limit=round(seconds, 1))[0][0].cost

    for number, orders in enumerate((20, 20, 40, 40, 60, 60, 80, 80, 100, 100)):
        problem, began = generate(orders, 2, 30, number % 2 == 0, 10 * options.seed + number), time.monotonic()
        booked = {
            name: departure.name for name, departure in assign(problem.general, Effort.of(seconds / 4, 2)).items()
        }
        apart, joint = (
            cost(replace(problem, bookings=booked), seconds - (time.monotonic() - began)),
            cost(problem, seconds),
        )
        savings.append(1 - joint / apart)
        print_row([orders, "no" if number % 2 else "yes", f"{apart:.2f}", f"{joint:.2f}", f"{savings[-1]:.1%}"])
    print(f"\nMean saving {mean(savings):.1%}, least {min(savings):.2%}.")


if __name__ == "__main__":
    main(__doc__, [echelon, longhaul])
