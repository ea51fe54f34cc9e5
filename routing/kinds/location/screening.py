"""Proofs, before any search, that a problem has no plan."""

from routing.kinds.location.problem import LocationProblem, limit
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import number


def satellite_rooms(problem: LocationProblem) -> list[float]:
    """Unless deliveries are split, a satellite gets no more than one truck holds."""
    return [
        min(limit(s.capacity), limit(None if problem.split else problem.trucks.capacity)) for s in problem.satellites
    ]


def screen(problem: LocationProblem) -> list[Finding]:
    rooms = {
        "satellite": satellite_rooms(problem),
        "platform": [limit(platform.capacity) for platform in problem.platforms],
    }
    largest = {kind: max(own, default=-1.0) for kind, own in rooms.items()}
    largest |= {"van": limit(problem.vans.capacity), "truck": limit(problem.trucks.capacity)}
    found = []
    for customer in problem.customers:
        if kind := next(
            (kind for kind, room in largest.items() if customer.load > room + tolerance(customer.load)), None
        ):
            message = (
                f"request {customer.id} cannot be served: no {kind} has room for its load of {number(customer.load)}"
            )
            found.append(Finding("overload", customer.id, (), message))
    total = sum(customer.load for customer in problem.customers)
    for kind, own in rooms.items():
        if not found and total > sum(own) + tolerance(total):
            message = f"the customers need {number(total)}, but all {kind}s together can handle {number(sum(own))}"
            found.append(Finding("overload", None, (), message, total - sum(own)))
    return found
