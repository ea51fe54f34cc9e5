"""Proofs, before any search, that a problem has no plan."""

import math
from collections.abc import Iterator

from routing.kinds.general.problem import GeneralProblem, Order, TimetabledProblem, measures_of
from routing.kinds.general.queries import can_serve, fits, transfers_open_to
from routing.kinds.general.reach import Reach
from routing.kinds.general.solo import Violation, least_violation
from routing.kinds.general.wording import described
from routing.model.load import Amounts, Measures, quantity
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
    return [*findings, *_load_shortfalls(problem, required), *_stop_shortfalls(problem, required)]


def _load_shortfalls(problem: GeneralProblem, required: list[Order]) -> Iterator[Finding]:
    measures = measures_of(problem)
    for work, loads in (
        ("deliver", [order.load for order in required if not order.pickup]),
        ("collect", [order.load for order in required if not order.delivery]),
    ):
        for index, (measure, total) in enumerate(zip(measures.names, measures.total(loads), strict=True)):
            room = sum(_product(v.count, measures.limits(v.capacity)[index], _trips(v)) for v in problem.vehicles)
            if total > room + TOLERANCE * (len(loads) + 1):
                message = f"there is a load of {quantity(total, measure)} to {work}, but the fleet holds {number(room)}"
                yield Finding("fleet", None, (), message, total - room)


def _stop_shortfalls(problem: GeneralProblem, required: list[Order]) -> Iterator[Finding]:
    needed = sum(order.crew * (bool(order.pickup) + bool(order.delivery)) for order in required)
    most = sum(_product(vehicle.count, vehicle.max_stops) for vehicle in problem.vehicles)
    if needed > most and any(vehicle.max_stops is not None for vehicle in problem.vehicles):
        message = f"the orders need {counted(needed, 'stop')}, but the fleet may make {number(most)}"
        yield Finding("fleet", None, (), message, needed - most)


def _trips(vehicle: Vehicle) -> int | None:
    restocks = vehicle.max_restocks if vehicle.restock else 0
    return None if restocks is None else 1 + restocks


def _product(*factors: float | None) -> float:
    """None is without limit."""
    return 0.0 if 0 in factors else math.prod(math.inf if factor is None else factor for factor in factors)


def obstacle(problem: GeneralProblem, order: Order, reach: Reach) -> Obstacle | None:
    """What keeps an order out of every plan."""
    fleet = [vehicle for vehicle in problem.vehicles if vehicle.count != 0]
    if not fleet:
        return Obstacle("fleet", "there is no vehicle")
    skilled = [vehicle for vehicle in fleet if can_serve(vehicle, order)]
    if not skilled:
        return Obstacle("skill", f"no vehicle has the skill{'s' * (len(order.skills) > 1)} {listed(order.skills)}")
    measures = reach.measures
    load = measures.amounts(order.load)
    able = [vehicle for vehicle in skilled if fits(load, measures.limits(vehicle.capacity))]
    return next(_time_obstacles(problem, order, able, reach), None) if able else _overload(load, skilled, measures)


def _overload(load: Amounts, fleet: list[Vehicle], measures: Measures) -> Obstacle:
    """One measure that is too much for all or, if there is none, what each vehicle is short of."""
    limits = [measures.limits(vehicle.capacity) for vehicle in fleet]
    for measure, amount, largest in zip(measures.names, load, map(max, zip(*limits, strict=True)), strict=True):
        if amount > largest + TOLERANCE:
            text = f"its load of {quantity(amount, measure)} is over the capacity of every vehicle that could take it"
            return Obstacle("overload", f"{text}, which is {number(largest)} at most", amount - largest)
    short = [
        f"{vehicle.id} holds {quantity(limit, measure)}"
        for vehicle, own in zip(fleet, limits, strict=True)
        for measure, amount, limit in zip(measures.names, load, own, strict=True)
        if amount > limit + TOLERANCE
    ]
    return Obstacle(
        "overload", f"its load of {measures.text(load)} fits no vehicle that could take it: {listed(short)}"
    )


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
        yield from _departure_obstacles(order, able, reach)
    elif order.pickup and order.delivery and (found := reach.shipment_violation(able, order)):
        transfers_fail = transfers_open_to(problem, order) > 0 and not found.route.earlier
        direct = "no transfer makes it possible, and " * transfers_fail
        yield _as_obstacle(found, direct + "at best, " * (len(able) * len(order.pickup) * len(order.delivery) > 1))


def _departure_obstacles(order: Order, able: list[Vehicle], reach: Reach) -> Iterator[Obstacle]:
    text, violations = "no departure on its way has the room for it and leaves the time for both of its ends", {}
    for departure in reach.roomy_departures(order):
        if (found := reach.departure_violation(able, order, departure)) is None:
            return
        violations[departure.name] = found
    nearest = min(violations, key=lambda name: violations[name].amount, default=None)
    yield (
        Obstacle("window", text) if nearest is None else _as_obstacle(violations[nearest], f"{text}: with {nearest}, ")
    )


def _as_obstacle(found: Violation, lead: str) -> Obstacle:
    cause = lead + described(found)
    if found.limit == "road":
        return Obstacle("road", cause)
    return Obstacle(str(found.limit) if found.limit in ("distance", "stops") else "window", cause, found.amount)
