"""The schedule checker: right answers on RCPSP/max J10 beside PyJobShop, door verdicts, and scaling.

Needs the `benchmark` extra. Prints Markdown tables.
"""

import argparse
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from random import Random
from statistics import median
from typing import TypeVar

from common import print_header, print_machine, print_row, public, read_csv

import cpsched
from cpsched import Lag, Resource, Route, SameStart, Schedule, Task
from cpsched.arguments import cores

T = TypeVar("T")

LIMIT = 10.0


def timed(work: Callable[..., T], *arguments: object, **options: object) -> tuple[T, float]:
    began = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - began


def project(path: Path, due: float | None) -> Schedule:
    """An RCPSP/max instance whose last activity must start by `due`."""
    import psplib

    instance = psplib.parse(path, instance_format="rcpsp_max")
    activities = instance.activities
    latest = {0: 0, len(activities) - 1: due}
    tasks = [Task(str(n), activity.modes[0].duration, latest=latest.get(n)) for n, activity in enumerate(activities)]
    lags = [
        Lag(str(n), str(successor), min=lag)
        for n, activity in enumerate(activities)
        for successor, lag in zip(activity.successors, activity.delays, strict=True)
    ]
    resources = []
    for index, resource in enumerate(instance.resources):
        demands = {str(n): demand for n, a in enumerate(activities) if (demand := a.modes[0].demands[index])}
        resources.append(Resource(f"resource {index + 1}", resource.capacity, list(demands), demands=demands))
    return Schedule(tasks, rules=[*lags, *resources])


def with_pyjobshop(schedule: Schedule) -> str:
    import pyjobshop

    model = pyjobshop.Model()
    resources = [
        (rule, model.add_renewable(int(rule.capacity))) for rule in schedule.rules if isinstance(rule, Resource)
    ]
    lags = [rule for rule in schedule.rules if isinstance(rule, Lag)]
    # The usual horizon. With its default one, PyJobShop runs out of time on many infeasible instances.
    horizon = sum(max([t.duration, *(lag.min for lag in lags if lag.first == t.id)]) for t in schedule.tasks)
    tasks = {}
    for task in schedule.tasks:
        tasks[task.id] = model.add_task(latest_start=int(horizon if task.latest is None else task.latest))
        demands = [int(rule.demands.get(task.id, 0)) for rule, _ in resources]
        model.add_mode(tasks[task.id], [resource for _, resource in resources], int(task.duration), demands)
    for lag in lags:
        model.add_start_before_start(tasks[lag.first], tasks[lag.then], int(lag.min))
    try:
        status = model.solve(
            time_limit=LIMIT, display=False, num_workers=cores(), stop_after_first_solution=True
        ).status
    except ValueError as error:  # its way of saying that one task alone needs more than there is
        return "infeasible" if "infeasible demands" in str(error) else "unknown"
    return {"OPTIMAL": "feasible", "FEASIBLE": "feasible", "INFEASIBLE": "infeasible"}.get(status.name, "unknown")


def rcpsp_max() -> None:
    questions = []
    for row in read_csv(public("benchmarks/rcpsp-max/bks.csv")):
        path = public(f"benchmarks/rcpsp-max/{row['instance']}")
        if row["status"] == "infeasible":
            questions.append((project(path, None), "infeasible"))
        else:
            best = int(row["value"])
            questions += [(project(path, best), "feasible"), (project(path, best - 1), "infeasible")]
    solvers = {
        "cpsched, `explain=False`": lambda schedule: cpsched.check(schedule, time_limit=LIMIT, explain=False).status,
        "PyJobShop": with_pyjobshop,
    }
    with_pyjobshop(questions[0][0])  # so that nobody is charged for importing OR-Tools
    runs = [[timed(solve, schedule) for solve in solvers.values()] for schedule, _ in questions]
    print_header("Checker", "Right", "Wrong", "Unknown", "Median", "Longest", "Total")
    for name, results in zip(solvers, zip(*runs, strict=True), strict=True):
        statuses, seconds = zip(*results, strict=True)
        right = sum(status == expected for status, (_, expected) in zip(statuses, questions, strict=True))
        counts = [right, len(questions) - right - statuses.count("unknown"), statuses.count("unknown")]
        print_row(
            [name, *counts, *(f"{1000 * pick(seconds):.0f} ms" for pick in (median, max)), f"{sum(seconds):.1f} s"]
        )
    sample = [schedule for schedule, expected in questions if expected == "infeasible"][::5]
    verdicts, seconds = zip(*(timed(cpsched.check, schedule, time_limit=LIMIT) for schedule in sample), strict=True)
    print_header("Explained", "Minimal conflict", "With a repair", "Median", "Longest")
    counts = [len(sample), sum(v.minimal for v in verdicts), sum(bool(v.repairs) for v in verdicts)]
    print_row([*counts, f"{median(seconds):.1f} s", f"{max(seconds):.1f} s"])


def door_verdicts() -> None:
    """Untimed plans for 200 requests, checked with the doors they were made for and with fewer."""
    problem = cpsched.read(public("benchmarks/wen/Data200_b.txt"))
    print_header("Made for", "Checked with", "Verdict", "After", "With explanation", "Minimal", "First repair")
    for made_for, counts in (
        ("2", ("2", "1")),
        ("9", ("9", "8", "4")),
        ("2/2", ("2/2", "2/1")),
        ("unlimited", ("20", "2")),
    ):
        routes = cpsched.solve(problem, iterations=300_000, workers=1, doors=made_for).plan.routes
        stops = [[cpsched.Stop(stop.op, stop.request) for stop in route.stops if stop.request] for route in routes]
        plan = cpsched.Plan(routes=[cpsched.PlanRoute(str(number), own) for number, own in enumerate(stops, 1)])
        for doors in counts:
            verdict, seconds = timed(cpsched.check, problem, plan, doors=doors, explain=False)
            full, longer = timed(cpsched.check, problem, plan, doors=doors)
            explanation = ["yes" if full.minimal else "no", full.repairs[0].message] if full.repairs else ["", ""]
            print_row([made_for, doors, verdict.status, f"{seconds:.2f} s", f"{longer:.2f} s", *explanation])


def large_day(size: int, shape: str) -> Schedule:
    random, length = Random(0), 50 if shape == "meetings" else size
    tasks = [Task(f"task {n}", random.randint(1, 200) / 10) for n in range(size)]
    ids = [task.id for task in tasks]
    routes = [
        Route(f"van {n}", ids[n : n + length], [random.randint(1, 300) / 10 for _ in range(length - 1)])
        for n in range(0, size, length)
    ]
    rules: list[Lag | SameStart] = []
    if shape == "meetings":  # at every twentieth stop, each van meets the next one
        rules += [SameStart([ids[n], ids[n + length]]) for n in range(0, size - length, 10) if n // 10 % 2]
    elif shape == "maximum lags":  # a late last task drags all the others along
        tasks[-1] = Task(ids[-1], earliest=100 * size)
        rules += [Lag(first, then, max=60) for first, then in pairwise(ids)]
    elif shape == "late":
        tasks[-1] = Task(ids[-1], latest=size)
    return Schedule(tasks, routes, rules)


def scaling() -> None:
    print_header("Schedule", "Verdict", "10,000 tasks", "100,000 tasks", "Ratio")
    for shape in ("one route", "meetings", "maximum lags", "late"):
        small, large = large_day(10_000, shape), large_day(100_000, shape)
        # In turns, so that a slow spell of the machine hits both sizes.
        rounds = [[timed(cpsched.check, day, time_limit=60)[1] for day in (small, large, small)] for _ in range(3)]
        seconds = [median(time for own in rounds for time in own[::2]), median(own[1] for own in rounds)]
        status = cpsched.check(small).status
        print_row([shape, status, *(f"{value:.2f} s" for value in seconds), f"{seconds[1] / seconds[0]:.1f}"])


def main() -> None:
    parts = {"rcpsp-max": rcpsp_max, "doors": door_verdicts, "scaling": scaling}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    print_machine()
    for name, part in parts.items():
        if only in (None, name):
            part()


if __name__ == "__main__":
    main()
