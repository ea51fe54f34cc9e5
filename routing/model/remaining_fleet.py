"""The vehicles for the rest of a day, and the way from their routes back to those of the whole day."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, replace
from itertools import count
from math import inf
from typing import Any

from routing.model.plan import PlanRoute
from routing.model.situation import Situation, Standing, still_owed
from routing.model.vehicle import Vehicle, type_named
from scheduling.model.records import Amount, record


@record
class Underway(Vehicle):
    """What is left of one vehicle's day. Only a search sees it."""

    _: KW_ONLY
    driven: Amount = 0.0  # since its last rest


class RemainingFleet:
    """Each vehicle of the initial plan as a type of its own, and then the spare vehicles of each type."""

    def __init__(self, situation: Situation, types: Sequence[Vehicle], name: Callable[[Vehicle, int], str]) -> None:
        """`name` gives what a plan calls the vehicle of a type that has some number."""
        self._situation, self._name, asked = situation, name, situation.asked
        self.standings: dict[str, Standing] = {}  # by the id of the type
        self.vehicles: list[Vehicle] = []
        self._spare: dict[str, Vehicle] = {}
        for standing in (own for own in situation.standings if not own.finished):
            if standing.done or (standing.vehicle not in asked.take_out and _may_leave(standing.type, standing.free)):
                self.standings[own_id := f"#{len(self.vehicles)}"] = standing
                self.vehicles.append(
                    self._underway(own_id, standing)
                    if standing.done
                    else _idle(own_id, standing.type, standing.free, 1)
                )
        self._taken = {standing.vehicle for standing in situation.standings} | {*asked.take_out}
        for vehicle in (vehicle for vehicle in types if _may_leave(vehicle, asked.now)):
            used = sum((type_named(one, types) if types[1:] else vehicle) == vehicle for one in self._taken)
            if vehicle.count is None or vehicle.count > used:
                self._spare[own_id := f"#{len(self.vehicles)}"] = vehicle
                self.vehicles.append(_idle(own_id, vehicle, asked.now, vehicle.count and vehicle.count - used))

    def joined(self, routes: Iterable[PlanRoute]) -> list[PlanRoute]:
        """The whole day's routes, from those of the remaining vehicles."""
        rest, spare, taken = dict[str, PlanRoute](), list[PlanRoute](), set(self._taken)
        for route in routes:
            if standing := self.standings.get(route.vehicle):
                rest[standing.vehicle] = route
            else:
                names = (self._name(self._spare[route.vehicle.split()[0]], number) for number in count(1))
                taken.add(name := next(name for name in names if name not in taken))
                spare.append(replace(route, vehicle=name))
        whole = (_joined(standing, rest.get(standing.vehicle)) for standing in self._situation.standings)
        return [route for route in (*whole, *spare) if route.stops]

    def _underway(self, own_id: str, standing: Standing) -> Underway:
        vehicle, free, visits = standing.type, standing.free, standing.orders("pickup") + standing.orders("deliver")
        latest = min(_or_inf(vehicle.latest), standing.leaves + _or_inf(vehicle.max_duration))
        if self._situation.asked.allow_late:  # it may work overtime, but no more than if nothing were changed
            pauses = sum(own.duration for own in (*vehicle.breaks, vehicle.rest) if own)
            overruns = standing.delayed or standing.expected_end > latest
            latest = max(latest, standing.expected_end + pauses) if overruns else latest
        owed = [replace(own, earliest=max(own.earliest, free)) for own in still_owed(standing) if own.latest >= free]
        changes: dict[str, Any] = {
            "id": own_id,
            "start": standing.place,
            "end": None if vehicle.open else vehicle.end or vehicle.start,
            "count": 1,
            "earliest": free,
            "latest": None if latest == inf else max(latest, free),
            "max_duration": None,
            "max_distance": _less(vehicle.max_distance, standing.distance),
            "max_stops": _less(vehicle.max_stops, len(visits)),
            "max_restocks": _less(vehicle.max_restocks, sum(activity.op == "restock" for activity in standing.done)),
            "fixed_cost": 0.0,
            "always_drives": False,
            "breaks": owed,
            "skills": [*vehicle.skills, own_id],
            "driven": min(standing.driven, vehicle.rest.after) if vehicle.rest else 0.0,
        }
        return Underway(**vars(vehicle) | changes)


def _joined(standing: Standing, rest: PlanRoute | None) -> PlanRoute:
    if not standing.done:
        return replace(rest, vehicle=standing.vehicle) if rest else PlanRoute(standing.vehicle, [])
    stops, ends = [*standing.fixed, *(rest.stops if rest else ())], rest.ends if rest else standing.free
    return PlanRoute(standing.vehicle, stops, leaves=standing.leaves, ends=ends)


def _idle(own_id: str, vehicle: Vehicle, free: float, number: int | None) -> Vehicle:
    """One that always drives is paid for in any case."""
    own = {"earliest": max(vehicle.earliest, free), "fixed_cost": 0.0 if vehicle.always_drives else vehicle.fixed_cost}
    return replace(vehicle, id=own_id, count=number, always_drives=False, **own)  # type: ignore[arg-type]


def _may_leave(vehicle: Vehicle, time: float) -> bool:
    return vehicle.count != 0 and time <= _or_inf(vehicle.latest)


def _less(limit: Any, used: float) -> Any:
    return None if limit is None else max(0, limit - used)


def _or_inf(number: float | None) -> float:
    return inf if number is None else number
