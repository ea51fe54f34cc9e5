"""Proofs, before any search, that a problem has no plan."""

import numpy as np

from routing.kinds.location.problem import LocationProblem, limit
from routing.model.network import Roads
from routing.verify.obstacles import Obstacle
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import number


def satellite_rooms(problem: LocationProblem) -> list[float]:
    """The most that each satellite can handle. Unless deliveries are split, that is at most one truck's load."""
    by_truck = limit(None if problem.split else problem.trucks.capacity)
    return [min(limit(satellite.capacity), by_truck) for satellite in problem.satellites]


def screen(problem: LocationProblem) -> list[Finding]:
    rooms = {
        "satellite": satellite_rooms(problem),
        "platform": [limit(platform.capacity) for platform in problem.platforms],
    }
    largest = {kind: max(own, default=-1.0) for kind, own in rooms.items()}
    largest |= {"van": limit(problem.vans.capacity), "truck": limit(problem.trucks.capacity)}
    found, reached = [], _reached(problem)
    for customer in problem.customers:
        if too_small := [kind for kind, room in largest.items() if customer.load > room + tolerance(customer.load)]:
            cause = f"no {too_small[0]} has room for its load of {number(customer.load)}"
            found.append(Obstacle("overload", cause).proof(customer.id))
        elif customer.place not in reached:
            cause = "there is no way to it from a platform by a satellite, and back"
            found.append(Obstacle("road", cause).proof(customer.id))
    total = sum(customer.load for customer in problem.customers)
    for kind, own in rooms.items():
        if not found and total > sum(own) + tolerance(total):
            message = f"the customers need {number(total)}, but all {kind}s together can handle {number(sum(own))}"
            found.append(Finding("overload", None, (), message, total - sum(own)))
    return found


def _reached(problem: LocationProblem) -> set[str]:
    """The customers' places that lie on a round trip from a satellite, which lies on one from a platform."""
    roads, bases = Roads(problem.network), [platform.place for platform in problem.platforms]
    for level in (problem.satellites, problem.customers):
        places = [stop.place for stop in level]
        times = roads.matrices([*places, *bases])[1]
        if not np.isfinite(times).all():
            origins = range(len(places), len(times))
            round_trips = (roads.quickest_from(times, base) + roads.quickest_from(times.T, base) for base in origins)
            places = [place for place, *own in zip(places, *round_trips, strict=False) if np.isfinite(own).any()]
        bases = places
    return set(bases)
