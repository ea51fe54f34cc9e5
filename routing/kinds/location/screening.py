"""Proofs, before any search, that a problem has no plan."""

from routing.kinds.location.problem import LocationProblem, limit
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
    found = []
    for customer in problem.customers:
        if too_small := [kind for kind, room in largest.items() if customer.load > room + tolerance(customer.load)]:
            cause = f"no {too_small[0]} has room for its load of {number(customer.load)}"
            found.append(Obstacle("overload", cause).proof(customer.id))
    total = sum(customer.load for customer in problem.customers)
    for kind, own in rooms.items():
        if not found and total > sum(own) + tolerance(total):
            message = f"the customers need {number(total)}, but all {kind}s together can handle {number(sum(own))}"
            found.append(Finding("overload", None, (), message, total - sum(own)))
    return found
