"""Tiny days from a poor plan: the best that keeps its past, by trying every plan."""

from dataclasses import replace
from itertools import pairwise, permutations, product
from math import dist, inf
from random import Random

import pytest

import cpsched
from cpsched import Doors, GeneralProblem, Handling, Network, Order, Place, Plan, PlanRoute, Site, Stop, Vehicle
from tests.conftest import solve
from tests.routing.kinds.crossdock.brute import as_plan, cost
from tests.routing.rules import brute

PREPARATION = 4


def fixed_events(day, times, vehicle, now):
    """Of one vehicle: those that have begun, and the end of the drive that it is on."""
    pickups, deliveries = day.trips[vehicle]
    at_doors = [event for event in day.at_doors if event[0] == vehicle]
    events = [*(("pickup", r) for r in pickups), (vehicle, "arrives"), *at_doors, *(("deliver", r) for r in deliveries)]
    first = next(event for event in events if event[1] != "arrives")
    drive = (
        brute.brute.road(day.problem, "dock", f"{'from' if pickups else 'to'} {first[1]}")[1]
        if first not in at_doors
        else PREPARATION
    )
    fixed, free = [], times[first] - drive
    for event in [*events, (vehicle, "ends")]:
        if free >= now or (event in at_doors and times[event] >= now):
            break
        fixed.append(event)
        free = max(free, times[event] + day.lasts[event])
    return fixed


def dock_cost(old, times, trips, now):
    """Of `trips`, whose first ones are those of the old day's vehicles; infinite if they do not keep its past."""
    day, arcs = brute.Day(old.problem, trips), []
    for vehicle, trip in enumerate(trips):
        fixed = fixed_events(old, times, vehicle, now) if vehicle < len(old.trips) else []
        for side, (op, closes) in enumerate((("pickup", "arrives"), ("deliver", "ends"))):
            made = [request for name, request in fixed if name == op]
            if list(trip[side][: None if (vehicle, closes) in fixed else len(made)]) != made:
                return inf
        gone = any(event[0] == "deliver" or event[1] in ("reload", "ends") for event in fixed)
        for side in range(2 if gone else (vehicle, "unload") in fixed):
            if {*trip[side]} - {*trip[1 - side]} != {*old.trips[vehicle][side]} - {*old.trips[vehicle][1 - side]}:
                return inf
        pinned = [event for event in fixed if event[1] not in ("arrives", "ends")]
        arcs += [arc for e in pinned for arc in (("zero", e, times[e]), (e, "zero", -times[e]))]
        own = [
            *(("pickup", r) for r in trip[0]),
            *(("deliver", r) for r in trip[1]),
            *(e for e in day.at_doors if e[0] == vehicle),
        ]
        waiting = [] if gone else [(vehicle, "departs" if fixed else "leaves")]
        arcs += [("zero", event, now) for event in (*own, *waiting) if event not in pinned]
    doors = old.problem.dock.doors.shared
    choices = day.at_most(doors, [(task, task) for task in day.at_doors]) if doors else []
    return next((cost(old.problem, [trip for trip in trips if any(trip)]) for _ in day.timetables(choices, arcs)), inf)


@pytest.mark.parametrize("seed", range(16))
def test_cross_docks(seed):
    random, problem = Random(seed), brute.tiny_problem(seed, Doors(1 if seed % 2 else None))
    requests = [replace(r, delivery=replace(r.delivery, latest=r.delivery.latest + 80)) for r in problem.requests]
    handling = Handling(PREPARATION, 2)
    problem = replace(problem, requests=requests, dock=replace(problem.dock, unload=handling, reload=handling))
    plans = brute.ranked(problem)
    trips = next(trips for trips in random.sample(plans, len(plans)) if brute.feasible(problem, trips, lambda _: []))
    verdict, old = cpsched.check(problem, as_plan(trips)), brute.Day(problem, trips)
    names = {
        "arrives": "vehicle {} reaches dock",
        "ends": "vehicle {} returns",
        "unload": "unload vehicle {}",
        "reload": "reload vehicle {}",
    }
    times = {
        (a, b): verdict.times.get(f"{a} {b}" if isinstance(a, str) else names.get(b, "").format(a + 1))
        for a, b in old.lasts
    }
    now, price = random.uniform(600, 800), random.choice([0, 0, 15])
    slots = (dict.fromkeys(permutations([*plan, *[((), ())] * (3 - len(plan))])) for plan in plans)

    def changes(new):
        return len({r for v, trip in enumerate(trips) for side in (0, 1) for r in trip[side] if r not in new[v][side]})

    best = min(dock_cost(old, times, new, now) + price * changes(new) for own in slots for new in own)
    assert solve(problem, 6000, initial=verdict.timed, now=now, change_cost=price).cost == pytest.approx(best)


def couriers(seed):
    random = Random(seed)
    places = [Place(name, random.randint(0, 40), random.randint(0, 40)) for name in ["depot", *"abcdef"]]
    orders = [
        Order(a, 1, pickup=Site(a, service=3), delivery=Site(b, service=3, latest=random.randint(120, 220)))
        for a, b in ("ad", "be", "cf")
    ]
    vans = [Vehicle(name, "depot", capacity=2, fixed_cost=10) for name in ("one", "two")]
    return GeneralProblem(vehicles=vans, orders=orders, network=Network(places))


def routes_of(orders):
    stops = [(op, order) for order in orders for op in ("pickup", "deliver")]
    for route in permutations(stops):
        aboard = [sum(1 if op == "pickup" else -1 for op, _ in route[:count]) for count in range(len(route) + 1)]
        if max(aboard) <= 2 and all(route.index(("pickup", o)) < route.index(("deliver", o)) for o in orders):
            yield route


def driven(problem, route, leaves=0, held=None):
    """The cost, the lateness, and for each stop when the drive to it begins and when it starts."""
    spots = {place.id: (place.x, place.y) for place in problem.network.places}
    sites = [(order.pickup if op == "pickup" else order.delivery)[0] for op, order in route]
    drives = [dist(spots[a], spots[b]) for a, b in pairwise(["depot", *(site.place for site in sites), "depot"])]
    clock, late, times = leaves, 0, []
    for stop, site, drive in zip(route, sites, drives, strict=False):
        times.append((clock, start := max(clock + drive, (held or {}).get(stop, 0))))
        clock, late = start + site.service, late + max(0, start - (site.latest or inf))
    return sum(drives) + 10 * bool(route), late, times, clock


@pytest.mark.parametrize("seed", range(16))
def test_general_problems(seed):
    random, problem = Random(seed), couriers(seed)
    shares = [
        [[o for o, v in zip(problem.orders, owners, strict=True) if v == van] for van in (0, 1)]
        for owners in product((0, 1), repeat=3)
    ]
    plans = [plan for share in shares for plan in product(*map(routes_of, share))]
    old = random.choice([plan for plan in plans if not any(driven(problem, route)[1] for route in plan)])
    stops = [[Stop(op, o.id, start=t) for (op, o), (_, t) in zip(r, driven(problem, r)[2], strict=True)] for r in old]
    initial = Plan(
        kind="general", routes=[PlanRoute(name, own) for name, own in zip(("one", "two"), stops, strict=True) if own]
    )
    now, price, delay = random.uniform(0, 50), random.choice([0, 0, 12]), random.choice([0, 40, 130])
    late, (_, planned) = max(
        ((stop, t) for r in old for stop, t in zip(r, driven(problem, r)[2], strict=True)), key=lambda s: s[1]
    )
    held = {late: planned + delay} if planned >= now and delay else {}

    def outcome(plan):
        total = lateness = 0
        for before, route in zip(old, plan, strict=True):
            *_, times, free = driven(problem, before)
            fixed = sum(leaves < now for leaves, _ in times)
            if route[: None if before and free < now else fixed] != before[:fixed]:
                return inf, inf
            own_cost, own_lateness, *_ = driven(problem, route, 0 if before else now, held)
            total += own_cost + price * len({order for _, order in before} - {order for _, order in route})
            lateness += own_lateness
        return round(lateness, 6), total

    delays = {f"{op} {order.id}": delay for op, order in held}
    result = solve(problem, 3000, initial=initial, now=now, change_cost=price, delays=delays, allow_late=True)
    found = sum(reason.amount for reason in result.reasons if reason.kind == "late"), result.cost
    assert found == pytest.approx(min(map(outcome, plans)), abs=1e-3)
