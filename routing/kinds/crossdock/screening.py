"""Proofs, before any search, that a problem has no plan."""

import math
from collections.abc import Iterator

import numpy as np

from routing.kinds.crossdock.problem import CrossDockProblem, Request, depot_of
from routing.model.network import Roads
from routing.verify.obstacles import Obstacle
from scheduling.model.scale import TOLERANCE, tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, moment, number


def screen(problem: CrossDockProblem) -> list[Finding]:
    """The requests that no vehicle could serve, each with its reason, and a fleet that is too small."""
    fleet, findings = problem.fleet, []
    for request, drives in zip(problem.requests, quickest_drives(problem), strict=True):
        if obstacle := next(_obstacles(problem, request, drives), None):
            findings.append(obstacle.proof(request.id, tasks=(f"pickup {request.id}", f"deliver {request.id}")))
    total = sum(request.load for request in problem.requests)
    needed = max(1, math.ceil(total / (fleet.capacity + TOLERANCE))) if problem.requests else 0
    if fleet.vehicles is not None and needed > fleet.vehicles:
        message = f"a total load of {number(total)} needs {counted(needed, 'vehicle')}"
        message += f", but the fleet has {fleet.vehicles}"
        findings.append(Finding("fleet", None, (), message, needed - fleet.vehicles))
    return findings


def _obstacles(problem: CrossDockProblem, request: Request, drives: list[float]) -> Iterator[Obstacle]:
    fleet = problem.fleet
    if request.load > fleet.capacity + TOLERANCE:
        text = f"its load of {number(request.load)} is over the capacity of {number(fleet.capacity)}"
        yield Obstacle("overload", text, request.load - fleet.capacity)
    if math.inf in drives:
        way = (
            "from the depot to its pickup",
            "from its pickup to the dock",
            "from the dock to its delivery",
            "back from its delivery",
        )
        yield Obstacle("road", f"no road leads {way[drives.index(math.inf)]}", 0.0)
    to_pickup, to_dock, to_delivery, to_depot = drives
    pickup = max(fleet.earliest + to_pickup, request.pickup.earliest)
    delivery = max(pickup + request.pickup.service + to_dock + to_delivery, request.delivery.earliest)
    back = delivery + request.delivery.service + to_depot
    for event, soonest, latest in (
        ("its pickup can start", pickup, request.pickup.latest),
        ("its delivery can start", delivery, request.delivery.latest),
        ("its vehicle can be back at the depot", back, fleet.latest),
    ):
        if latest is not None and soonest > latest + tolerance(latest):
            text = f"{event} at {moment(soonest)} at the earliest, but must by {moment(latest)}"
            yield Obstacle("window", text, soonest - latest)


def quickest_drives(problem: CrossDockProblem) -> list[list[float]]:
    """For each request: depot to pickup, on to the dock, on to the delivery, and back to the depot."""
    count = len(problem.requests)
    places = [depot_of(problem), problem.dock.place]
    places += [r.pickup.place for r in problem.requests] + [r.delivery.place for r in problem.requests]
    roads = Roads(problem.network)
    _, times = roads.matrices(places)
    from_depot, from_dock = (roads.quickest_from(times, origin) for origin in (0, 1))
    to_depot, to_dock = (roads.quickest_from(times.T, origin) for origin in (0, 1))
    pickups, deliveries = slice(2, 2 + count), slice(2 + count, None)
    drives = [from_depot[pickups], to_dock[pickups], from_dock[deliveries], to_depot[deliveries]]
    return np.column_stack(drives).tolist()
