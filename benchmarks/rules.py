"""What rules cost the search: its speed under the examples, and predicates and hooks beside their primitive twins."""

import argparse
from dataclasses import replace
from math import inf
from statistics import median

from common import ROOT, print_header, print_machine, print_row, public

import cpsched
from cpsched.rules import Incompatible, NoOverlap, Rule, Select, load

TAGS = [["chilled"], ["food"], ["chilled", "food"], ["hazardous"], []]
EXAMPLES = ["chilled_dwell", "forklift_team", "floor_space", "hazard_and_food", "two_crew_lift"]


def rates(seconds: float) -> None:
    """Runs take turns, so that a slow spell of the machine hits all of them."""
    problem = cpsched.read(public("benchmarks/wen/Data100_b.txt"))
    requests = [replace(r, tags=TAGS[n % 5] + ["lift"] * (n in (3, 4))) for n, r in enumerate(problem.requests)]
    problem = replace(problem, requests=requests)
    cases = {"none": [], **{name: load(ROOT / f"examples/rules/{name}.py") for name in EXAMPLES}}
    runs = [
        {name: cpsched.solve(problem, time_limit=seconds, seed=seed, rules=rules) for name, rules in cases.items()}
        for seed in range(3)
    ]

    def rate(result: cpsched.Result) -> float:
        return result.stats.iterations / result.stats.operators["ruin and recreate"].seconds

    print_header("Rule", "Iterations a second and core", "Of the rate without", "Cost")
    for name in cases:
        share = median(rate(run[name]) / rate(run["none"]) for run in runs)
        print_row(
            [
                name,
                f"{round(median(rate(run[name]) for run in runs), -3):,.0f}",
                f"{share:.0%}",
                f"{median(run[name].cost for run in runs):.0f}",
            ]
        )


class OneAtATime(Rule):
    def post(self, model, intervals):
        model.add_no_overlap(interval.variable for interval in intervals.select(tag=["a", "b"]))


def twins(seconds: float) -> None:
    problem = cpsched.read(public("benchmarks/solomon/instances/R103.txt"))
    orders = [replace(order, load=1, tags=["a", "b"][n % 14 : n % 14 + 1]) for n, order in enumerate(problem.orders)]
    problem, tags = replace(problem, orders=orders), {order.id: order.tags for order in orders}
    small = replace(problem, vehicles=[replace(problem.vehicles[0], capacity=6)])

    def unmixed(plan: cpsched.Plan) -> bool:
        return all(len({tag for stop in route.stops for tag in tags[stop.request]}) < 2 for route in plan.routes)

    def short(plan: cpsched.Plan) -> bool:
        return all(len(route.stops) <= 6 for route in plan.routes)

    def cost(problem: cpsched.GeneralProblem, *rules: object, seed: int = 0) -> float:
        return cpsched.solve(problem, time_limit=seconds, seed=seed, rules=rules).cost or inf

    print(f"\nWithout a rule: {cost(problem):.1f}")
    print_header("Rule", "Written as", "Its twin's cost", "Best gap", "Median", "Worst")
    for label, form, rule, twin in (
        ("Incompatible goods", "predicate", unmixed, cost(problem, Incompatible(Select(tag="a"), Select(tag="b")))),
        ("At most six stops", "predicate", short, cost(small)),
        ("No overlap", "hook", OneAtATime(), cost(problem, NoOverlap(Select(tag=["a", "b"])))),
    ):
        gaps = [cost(problem, rule, seed=seed) / twin - 1 for seed in range(5)]
        spread = [f"{gap:+.1%}" if gap < inf else "no plan" for gap in (min(gaps), median(gaps), max(gaps))]
        print_row([label, form, f"{twin:.1f}", *spread])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["rates", "twins"])
    only = parser.parse_args().only
    print_machine()
    if only != "twins":
        rates(5)
    if only != "rates":
        twins(10)


if __name__ == "__main__":
    main()
