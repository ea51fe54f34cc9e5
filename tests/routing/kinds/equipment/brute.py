"""Every plan of a tiny equipment problem. Loads are found by trying each way to fill a vehicle."""

import math
from functools import cache
from itertools import pairwise, product
from random import Random

from cpsched import EquipmentProblem, Network, Place, Plan, PlanRoute, Rental, Stop, Tool
from tests.routing.kinds.echelon.brute import groupings


def tiny_problem(seed):
    random = Random(seed)

    def rental(name):
        first, tool, count = random.randint(1, 2), random.choice("xxy"), random.randint(1, 2)
        return Rental(
            name, name, tool, count=count, first_day=first, last_day=first + seed % 3, days=random.randint(1, 2)
        )

    return EquipmentProblem(
        days=5,
        depot="D",
        capacity=random.choice([6, 8]),
        max_distance=random.choice([60, 90]),
        vehicle_cost=random.choice([0, 1000]),
        day_cost=random.choice([0, 30]),
        tools=[Tool("x", 3, available=4, cost=random.choice([0, 15, 5000])), Tool("y", 2, cost=20)],
        requests=[rental(name) for name in "123"],
        network=Network(
            [Place(name, random.randint(0, 20), random.randint(0, 20)) for name in "D123"], rounding="down"
        ),
    )


def days_of(problem):
    """For each choice of delivery days, each day's calls as (request, +1 to deliver or -1 to collect)."""
    for days in product(*(range(r.first_day, min(r.last_day, 5 - r.days) + 1) for r in problem.requests)):
        calls = [
            (d + r.days * (sign < 0), r, sign) for r, d in zip(problem.requests, days, strict=True) for sign in (1, -1)
        ]
        yield [tuple((r, sign) for day, r, sign in calls if day == today) for today in range(1, 6)]


@cache
def ways(calls):
    """A day's vehicles, each a tuple of trips."""
    splits = (
        (tuple(map(tuple, trips)) for trips in groupings([c[0].id + "+-"[c[1] < 0] for c in calls])) if calls else [()]
    )
    return [tuple(map(tuple, vehicles)) for trips in splits for vehicles in (groupings(trips) if trips else [[]])]


@cache
def drive(problem, trips):
    """The distance, and the tools drawn from the depot; None if it does not fit."""
    at, requests = {p.id: (p.x, p.y) for p in problem.network.places}, {r.id: r for r in problem.requests}

    def stocks(start, calls):
        yield (aboard := dict(zip("xy", start, strict=True)))
        for name, sign in calls:
            aboard[requests[name].tool] += requests[name].count * (1 if sign == "-" else -1)
            yield aboard

    def starts(calls, room):
        every = product(range(7), repeat=2)
        return [
            s for s in every if all(min(a.values()) >= 0 and 3 * a["x"] + 2 * a["y"] <= room for a in stocks(s, calls))
        ]

    path = ["D", *(place for trip in trips for place in (*(name for name, _ in trip), "D"))]
    distance = sum(int(math.dist(at[a], at[b])) for a, b in pairwise(path))
    fits = distance <= problem.max_distance and all(starts(trip, problem.capacity) for trip in trips)
    return (distance, min(starts(sum(trips, ()), math.inf))) if fits else None


def cost(problem, plan):
    """`plan` has the vehicles of each day. None if it is not feasible."""
    requests, out, peaks, total = {r.id: r for r in problem.requests}, {"x": 0, "y": 0}, {"x": 0, "y": 0}, 0
    for vehicles in plan:
        if None in (drives := [drive(problem, trips) for trips in vehicles]):
            return None
        total += sum(distance + problem.day_cost for distance, _ in drives)
        peaks = {tool: max(peaks[tool], out[tool] + sum(d[1][n] for d in drives)) for n, tool in enumerate("xy")}
        for name, sign in (call for trips in vehicles for trip in trips for call in trip):
            out[requests[name].tool] += requests[name].count * (-1 if sign == "-" else 1)
    total += problem.vehicle_cost * max(map(len, plan)) + sum(tool.cost * peaks[tool.id] for tool in problem.tools)
    return total if peaks["x"] <= problem.tools[0].available else None


def all_plans(problem):
    return [plan for days in days_of(problem) for plan in product(*map(ways, days))]


def as_plan(plan):
    def stops(trips):
        own = (
            [Stop("restock", place="D"), *(Stop("pickup" if s == "-" else "deliver", n) for n, s in t)] for t in trips
        )
        return [stop for trip in own for stop in trip][1:]

    routes = [(day, n, trips) for day, vehicles in enumerate(plan, 1) for n, trips in enumerate(vehicles, 1)]
    return Plan(kind="equipment", routes=[PlanRoute(f"{day}.{n}", stops(trips), day=day) for day, n, trips in routes])
