"""Proofs, before any search, that a problem has no plan."""

import math
from collections.abc import Iterator

from routing.kinds.general.problem import GeneralProblem, Order, TimetabledProblem
from routing.kinds.general.queries import can_serve, departures_open_to, transfers_open_to
from routing.kinds.general.reach import Reach, Violation, least_violation
from routing.kinds.general.wording import described
from routing.model.vehicle import Vehicle
from routing.verify.obstacles import Obstacle
from scheduling.model.scale import TOLERANCE
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, number


def screen(problem: GeneralProblem) -> list[Finding]:
    """The required orders that no vehicle could serve, each with its reason, and a fleet that is too small."""
    reach, findings = Reach(problem), []
    required = [order for order in problem.orders if order.penalty is None]
    for order in required:
        if found := obstacle(problem, order, reach):
            findings.append(found.proof(order.id, "order"))
    room = sum(map(_total_capacity, problem.vehicles))
    for work, loads in (
        ("deliver", [order.load for order in required if not order.pickup]),
        ("collect", [order.load for order in required if not order.delivery]),
    ):
        if sum(loads) > room + TOLERANCE * (len(loads) + 1):
            message = f"there is a load of {number(sum(loads))} to {work}, but the fleet holds {number(room)}"
            findings.append(Finding("fleet", None, (), message, sum(loads) - room))
    return findings


def _total_capacity(vehicle: Vehicle) -> float:
    restocks = vehicle.max_restocks if vehicle.restock else 0
    factors = [vehicle.count, vehicle.capacity, None if restocks is None else 1 + restocks]
    return 0.0 if 0 in factors else math.prod(math.inf if factor is None else factor for factor in factors)


def obstacle(problem: GeneralProblem, order: Order, reach: Reach) -> Obstacle | None:
    """What keeps an order out of every plan."""
    fleet = [vehicle for vehicle in problem.vehicles if vehicle.count != 0]
    if not fleet:
        return Obstacle("fleet", "there is no vehicle")
    skilled = [vehicle for vehicle in fleet if can_serve(vehicle, order)]
    if not skilled:
        return Obstacle("skill", f"no vehicle has the skill{'s' * (len(order.skills) > 1)} {listed(order.skills)}")
    able = [vehicle for vehicle in skilled if vehicle.capacity is None or order.load <= vehicle.capacity + TOLERANCE]
    if not able:
        largest = max(vehicle.capacity or 0.0 for vehicle in skilled)
        text = f"its load of {number(order.load)} is over the capacity of every vehicle that could take it"
        return Obstacle("overload", f"{text}, which is {number(largest)} at most", order.load - largest)
    return next(_time_obstacles(problem, order, able, reach), None)


def _time_obstacles(problem: GeneralProblem, order: Order, able: list[Vehicle], reach: Reach) -> Iterator[Obstacle]:
    for work, sites in (("pickup", order.pickup), ("delivery", order.delivery)):
        if found := least_violation(reach.visits(able, work, sites)):
            yield _as_obstacle(found, "at best, " * (len(able) * len(sites) > 1))
        if sites and order.crew > 1:
            come = sum(v.count or order.crew for v in able if not least_violation(reach.visits([v], work, sites)))
            if come < order.crew:
                could_come = counted(come, "vehicle")
                yield Obstacle("crew", f"it needs {order.crew} vehicles, but only {could_come} could come")
    if isinstance(problem, TimetabledProblem) and order.id in problem.ways:
        yield from _departure_obstacles(problem, order, able, reach)
    elif order.pickup and order.delivery and (found := reach.shipment_violation(able, order)):
        transfers_fail = transfers_open_to(problem, order) > 0 and not found.route.earlier
        direct = "no transfer makes it possible, and " * transfers_fail
        yield _as_obstacle(found, direct + "at best, " * (len(able) * len(order.pickup) * len(order.delivery) > 1))


def _departure_obstacles(
    problem: GeneralProblem, order: Order, able: list[Vehicle], reach: Reach
) -> Iterator[Obstacle]:
    text, violations = "no departure on its way has the room for it and leaves the time for both of its ends", {}
    for departure in (d for d in departures_open_to(problem, order) if order.load <= d.capacity + TOLERANCE):
        if (found := reach.departure_violation(able, order, departure)) is None:
            return
        violations[departure.name] = found
    nearest = min(violations, key=lambda name: violations[name].amount, default=None)
    yield (
        Obstacle("window", text) if nearest is None else _as_obstacle(violations[nearest], f"{text}: with {nearest}, ")
    )


def _as_obstacle(found: Violation, lead: str) -> Obstacle:
    cause = lead + described(found)
    return Obstacle("road", cause) if found.limit == "road" else Obstacle("window", cause, found.amount)
