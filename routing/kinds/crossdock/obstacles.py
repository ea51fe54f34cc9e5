"""Why no plan can serve a request. Its pickup and its delivery may be made by different types of vehicle."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from routing.kinds.crossdock.dock import DOOR_OPS
from routing.kinds.crossdock.door_uses import DoorUse, lack_of_door
from routing.kinds.crossdock.floor import ready_at
from routing.kinds.crossdock.problem import (
    CrossDockProblem,
    Request,
    appointments_by_request,
    measures_of,
    vehicles_of,
    visits_of,
)
from routing.kinds.crossdock.reach import Drives, Reach
from routing.kinds.crossdock.tours import LEGS
from routing.model.load import quantity
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit
from routing.verify.obstacles import Obstacle
from scheduling.model.scale import TOLERANCE, tolerance
from scheduling.model.words import listed, moment, number

_END = {"pickup": "pickup", "deliver": "delivery"}
_DRIVES = {
    "pickup": ("from the depot to its pickup", "from its pickup to the dock"),
    "deliver": ("from the dock to its delivery", "back from its delivery"),
}


class _Way(NamedTuple):
    """One type of vehicle at one of a request's sites."""

    vehicle: Vehicle
    visit: Visit
    drives: Drives
    work: float


class _UnservableError(Exception):
    def __init__(self, kind: str, cause: str, amount: float | None = None) -> None:
        self.obstacle = Obstacle(kind, cause, amount)


class Obstacles:
    def __init__(self, problem: CrossDockProblem) -> None:
        self._problem, self._measures, self._reach = problem, measures_of(problem), Reach(problem)
        self._types = [vehicle for vehicle in vehicles_of(problem) if problem.fleet or vehicle.count != 0]
        self._booked = {op: appointments_by_request(problem, op) for op in DOOR_OPS}
        calls = ({(op, visit.place) for op in LEGS for visit in visits_of(r, op)} for r in problem.requests)
        self._callers = Counter[tuple[str, str]](call for own in calls for call in own)

    def of(self, request: Request) -> Obstacle | None:
        try:
            vehicles = self._able(request)
            pickups, deliveries = (self._ways(request, op, vehicles) for op in LEGS)
            self._require_times(request, pickups, deliveries)
        except _UnservableError as error:
            return error.obstacle
        return None

    def _able(self, request: Request) -> list[Vehicle]:
        if not (types := [vehicle for vehicle in self._types if vehicle.max_stops != 0]):
            raise _UnservableError("fleet", "there is no vehicle" + " that may make a stop" * bool(self._types))
        if not (types := [vehicle for vehicle in types if set(request.skills) <= set(vehicle.skills)]):
            raise _UnservableError("skill", f"no vehicle has {listed(request.skills)}")
        amounts, limits = self._measures.amounts(request.load), [self._measures.limits(v.capacity) for v in types]
        largest = map(max, zip(*limits, strict=True))
        for amount, measure, most in zip(amounts, self._measures.names, largest, strict=True):
            if amount > most + TOLERANCE:
                text = f"its load of {quantity(amount, measure)} is over the {'largest ' * (len(types) > 1)}capacity"
                among = f" among vehicles with {listed(request.skills)}" * bool(request.skills)
                raise _UnservableError("overload", f"{text} of {number(most)}{among}", amount - most)
        fits = (all(amount <= most + TOLERANCE for amount, most in zip(amounts, own, strict=True)) for own in limits)
        if not (types := [vehicle for vehicle, fit in zip(types, fits, strict=True) if fit]):
            raise _UnservableError("overload", f"no one vehicle has room for {self._measures.text(amounts)}")
        return types

    def _ways(self, request: Request, op: str, vehicles: Sequence[Vehicle]) -> list[_Way]:
        """Those that the roads and the vehicles' limits allow; none if that end is at the dock."""
        ways = []
        for vehicle, visit in ((vehicle, visit) for vehicle in vehicles for visit in visits_of(request, op)):
            work = visit.service + visit.setup * (self._callers[op, visit.place] == 1)
            ways.append(_Way(vehicle, visit, self._reach.times(vehicle, op, visit.place), work))
        if not ways:
            return []
        for side, text in enumerate(_DRIVES[op]):
            if not (ways := [way for way in ways if way.drives[side] < math.inf]):
                raise _UnservableError("road", f"no road leads {text}", 0.0)

        def distance(way: _Way) -> float:
            return sum(self._reach.distances(way.vehicle, op, way.visit.place))

        route = f"a route with its {_END[op]} "
        if any(vehicle.max_distance is not None for vehicle in vehicles):
            text = route + "drives at least {}, but may drive at most {}"
            ways = _within(ways, distance, lambda way: way.vehicle.max_distance, "distance", text)
        text = route + "takes at least {}, but may take at most {}"
        return _within(ways, lambda w: sum(w.drives) + w.work, lambda w: w.vehicle.max_duration, "duration", text)

    def _require_times(self, request: Request, pickups: list[_Way], deliveries: list[_Way]) -> None:
        dock, brought, taken = self._problem.dock, *(self._booked[op].get(request.id) for op in DOOR_OPS)
        over_floor = dock.unload_all or not (pickups and deliveries)
        handling = dict.fromkeys(DOOR_OPS, 0.0)
        for op in (op for op, ways in zip(DOOR_OPS, (pickups, deliveries), strict=True) if ways and over_floor):
            handling[op] = self._measures.time(getattr(dock, op).per_unit, request.load)
            if lack := lack_of_door(DoorUse("", op, [request], handling[op], request.door_skills), dock):
                raise _UnservableError("door", f"it {lack}")

        def pickup(way: _Way) -> float:
            return max(way.vehicle.earliest + way.drives.there, way.visit.earliest)

        def at_dock(way: _Way) -> float:
            return pickup(way) + way.work + way.drives.onward

        def delivery(way: _Way) -> float:
            sets_out = max(there, way.vehicle.earliest + way.drives.other_leg) + handling["reload"]
            return max(sets_out + way.drives.there, way.visit.earliest)

        if pickups:
            pickups = _in_time(pickups, pickup, lambda way: way.visit.latest, "its pickup can start")
            there = min(map(at_dock, pickups)) + over_floor * dock.unload.preparation + handling["unload"]
        else:
            times = ready_at(request, brought is not None), brought.earliest + brought.duration if brought else None
            there = max(time for time in times if time is not None)
        _require_by(there, request.due, "it can be on the floor")
        _require_by(there, taken.latest if taken else None, f"it can be on the floor for {taken and taken.id}")
        back = "its vehicle can be back at the depot"
        if deliveries:
            deliveries = _in_time(deliveries, delivery, lambda way: way.visit.latest, "its delivery can start")
            _in_time(deliveries, lambda way: delivery(way) + way.work + way.drives.onward, _shift_end, back)
        if pickups:
            _in_time(pickups, lambda way: at_dock(way) + way.drives.other_leg, _shift_end, back)


Figure = Callable[[_Way], float]
Limit = Callable[[_Way], float | None]


def _shift_end(way: _Way) -> float | None:
    return way.vehicle.latest


def _in_time(ways: list[_Way], soonest: Figure, latest: Limit, event: str) -> list[_Way]:
    return _within(ways, soonest, latest, "window", f"{event} at {{}} at the earliest, but must by {{}}", moment)


def _require_by(soonest: float, latest: float | None, event: str) -> None:
    if _excess(soonest, latest):
        text = f"{event} at {moment(soonest)} at the earliest, but must by {moment(latest or 0.0)}"
        raise _UnservableError("window", text, _excess(soonest, latest))


def _within(
    ways: list[_Way], value: Figure, limit: Limit, kind: str, text: str, show: Callable[[float], str] = number
) -> list[_Way]:
    """The ways that keep to their limit. If none does, `text` is filled in for the one that comes closest."""
    if kept := [way for way in ways if not _excess(value(way), limit(way))]:
        return kept
    best = min(ways, key=lambda way: _excess(value(way), limit(way)))
    least, most = value(best), limit(best) or 0.0
    raise _UnservableError(kind, text.format(show(least), show(most)), least - most)


def _excess(value: float, limit: float | None) -> float:
    return value - limit if limit is not None and value > limit + tolerance(limit) else 0.0
