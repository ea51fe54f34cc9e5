"""What rules cost the search: its speed under the examples, and predicates and hooks beside their primitive twins."""

import argparse
import warnings
from dataclasses import replace
from itertools import product
from math import inf
from statistics import median

from common import ROOT, print_header, print_machine, print_row, public

import cpsched
from cpsched.rules import Hold, Incompatible, NoOverlap, Rule, Select, SharedResource, load

TAGS = [["chilled"], ["food"], ["chilled", "food"], ["hazardous"], []]
AT_DOORS = ["unload", "reload"]


def tagged(name: str) -> cpsched.CrossDockProblem:
    problem = cpsched.read(public(f"benchmarks/wen/Data{name}.txt"))
    requests = [replace(r, tags=TAGS[n % 5] + ["lift"] * (n in (3, 4))) for n, r in enumerate(problem.requests)]
    return replace(problem, requests=requests)


def rates(seconds: float, only: str) -> None:
    """Runs take turns, so that a slow spell of the machine hits all of them."""
    problem, files = tagged("100_b"), sorted((ROOT / "examples/rules").glob("*.py"))
    cases = {"none": [], **{file.stem: load(file) for file in files if only in file.stem}}
    options = {"time_limit": seconds, "doors": 4}
    runs = [
        {name: cpsched.solve(problem, seed=seed, rules=rules, **options) for name, rules in cases.items()}
        for seed in range(3)
    ]

    def rate(result: cpsched.Result) -> float:
        return result.stats.iterations / result.stats.operators["ruin and recreate"].seconds

    print_header("Rule", "Iterations a second and core", "Of the rate without", "Cost")
    for name in cases:
        share = median(rate(run[name]) / rate(run["none"]) for run in runs)
        cost = median(run[name].cost or inf for run in runs)
        speed = round(median(rate(run[name]) for run in runs), -2)
        print_row([name, f"{speed:,.0f}", f"{share:.0%}", f"{cost:.0f}" if cost < inf else "no plan"])


class OneAtATime(Rule):
    def post(self, model, intervals):
        model.add_no_overlap(interval.variable for interval in intervals.select(tag=["a", "b"]))


class Crew(Rule):
    def post(self, model, intervals):
        work = [interval.variable for interval in intervals.select(op=AT_DOORS)]
        model.add_cumulative(work, [1] * len(work), 1)


class Changeover(Rule):
    def post(self, model, intervals):
        hazardous, food = (intervals.select(op=AT_DOORS, tag=tag) for tag in ("hazardous", "food"))
        for one, other in (pair for pair in product(hazardous, food) if pair[0].task != pair[1].task):
            first, gap = model.new_bool_var(""), intervals.ticks(20)
            for door, taken in intervals.doors(one).items():
                if (shared := intervals.doors(other).get(door)) is not None:
                    model.add(other.start >= one.end + gap).only_enforce_if(taken, shared, first)
                    model.add(one.start >= other.end + gap).only_enforce_if(taken, shared, ~first)


class Yard(Rule):
    def post(self, model, intervals):
        stays = []
        for arrival, departure in zip(intervals.select(op="arrive"), intervals.select(op="depart"), strict=True):
            length = model.new_int_var(0, intervals.ticks(1440), "")
            stays.append(model.new_interval_var(arrival.start, length, departure.start, ""))
        model.add_cumulative(stays, [1] * len(stays), 2)


class YardAsHold(Rule):
    def constraints(self, operations):
        yield Hold(operations.select(op="arrive"), operations.select(op="depart"), 2)


def twins(seconds: float, only: str) -> None:
    solomon = cpsched.read(public("benchmarks/solomon/instances/R103.txt"))
    orders = [replace(order, load=1, tags=["a", "b"][n % 14 : n % 14 + 1]) for n, order in enumerate(solomon.orders)]
    solomon, tags = replace(solomon, orders=orders), {order.id: order.tags for order in orders}
    small = replace(solomon, vehicles=[replace(solomon.vehicles[0], capacity=6)])
    wen = replace(wen := tagged("50_a"), dock=replace(wen.dock, doors=cpsched.Doors(3)))
    washing = NoOverlap(Select(AT_DOORS, tag="hazardous"), Select(AT_DOORS, tag="food"), gap=20, same_door=True)

    def unmixed(plan: cpsched.Plan) -> bool:
        return all(len({tag for stop in route.stops for tag in tags[stop.request]}) < 2 for route in plan.routes)

    def short(plan: cpsched.Plan) -> bool:
        return all(len(route.stops) <= 6 for route in plan.routes)

    def costs(problem: object, *rules: object) -> list[float]:
        return [cpsched.solve(problem, time_limit=seconds, seed=seed, rules=rules).cost or inf for seed in range(5)]

    print_header("Rule", "Written as", "Its twin's cost", "Best gap", "Median", "Worst")
    for label, problem, rule, *twin in (
        ("R103, no overlap", solomon, OneAtATime(), solomon, NoOverlap(Select(tag=["a", "b"]))),
        ("50a, a crew", wen, Crew(), wen, SharedResource(Select(AT_DOORS))),
        ("50a, a changeover", wen, Changeover(), wen, washing),
        ("50a, a yard", wen, Yard(), wen, YardAsHold()),
        ("R103, incompatible goods", solomon, unmixed, solomon, Incompatible(Select(tag="a"), Select(tag="b"))),
        ("R103, at most six stops", solomon, short, small),
    ):
        if only in label:
            reference = median(costs(*twin))
            gaps = [cost / reference - 1 for cost in costs(problem, rule)]
            spread = [f"{gap:+.1%}" if gap < inf else "no plan" for gap in (min(gaps), median(gaps), max(gaps))]
            print_row([label, "hook" if isinstance(rule, Rule) else "predicate", f"{reference:.1f}", *spread])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["rates", "twins"])
    parser.add_argument("--rule", default="", help="the rules whose names have this text")
    parser.add_argument("--share", type=float, default=1.0, help="a factor on every time limit")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "rule '", RuntimeWarning)
    print_machine()
    if options.only != "twins":
        rates(5 * options.share, options.rule)
    if options.only != "rates":
        twins(20 * options.share, options.rule)


if __name__ == "__main__":
    main()
