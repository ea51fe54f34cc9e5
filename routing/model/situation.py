"""A day that is under way: what is asked, where each vehicle stands, and what is left of the fleet."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import count
from math import inf
from typing import Any, TypeVar

from routing.model.itinerary import Activity
from routing.model.plan import Plan, PlanRoute, Stop
from routing.model.site import Site
from routing.model.vehicle import Vehicle, type_named
from routing.model.visit import Visit
from scheduling.model.breaks import Break, Rest
from scheduling.model.periods import Period
from scheduling.model.records import Amount, record
from scheduling.model.scale import TOLERANCE
from scheduling.model.shifts import as_break, serves
from scheduling.model.verdict import Finding
from scheduling.model.words import moment

V = TypeVar("V", Site, Visit)

LATE_PRICE = 1e3  # of a unit of time, in a search for the least lateness
LEFT_OUT_PRICE = 1e8  # of a required order, in a search for a partial plan


class ReplanningError(ValueError):
    """The day cannot be replanned as asked."""


@dataclass(frozen=True)
class Replanning:
    """The arguments of `solve` that concern the day so far."""

    now: float
    delays: Mapping[str, float] = field(default_factory=dict)
    change_cost: float = 0.0
    take_out: Collection[str] = ()
    close_doors: Collection[str] = ()
    allow_late: bool = False
    partial: bool = False


@record
class Underway(Vehicle):
    """What is left of one vehicle's day. Only a search sees it."""

    _: KW_ONLY
    driven: Amount = 0.0  # since its last rest


@dataclass(frozen=True)
class Standing:
    """One vehicle of the initial plan. If it has not left, nothing is `done`, and it is `free` to leave."""

    vehicle: str
    type: Vehicle
    free: float  # when it has finished what is fixed
    ahead: Sequence[Stop]  # the other stops that it was to make
    done: Sequence[Activity] = ()  # or under way, or at the end of the drive that it is on
    fixed: Sequence[Stop] = ()  # the stops of those, and the breaks among them, with their times
    leaves: float = 0.0
    driven: float = 0.0
    distance: float = 0.0
    expected_end: float = 0.0  # if it keeps its stops
    delayed: bool = False  # that is later than planned
    locked: bool = False

    @property
    def place(self) -> str:
        return self.done[-1].place or ""

    @property
    def finished(self) -> bool:
        return self.has_done("end")

    def has_done(self, *ops: str) -> bool:
        return any(activity.op in ops for activity in self.done)

    def orders(self, op: str) -> list[str]:
        return [order for activity in self.done if activity.op == op for order in activity.orders]


@dataclass(frozen=True)
class Situation:
    asked: Replanning
    plan: Plan  # the initial one
    standings: Sequence[Standing]
    past: Collection[str]  # tasks
    expected: Mapping[str, float]  # the start of each task, if nothing is changed
    durations: Mapping[str, float]
    held: Mapping[str, float]  # the tasks that are delayed, and until when
    lateness: float  # the most that any task then has
    punctual: Collection[str] = ()  # tasks that may not be late, though others may
    undisturbed: Collection[str] = ()  # those that nothing holds up, and that are in time

    @property
    def slack(self) -> float:
        """By how much windows are widened where stops may be late."""
        return 2 * self.lateness + 60

    def open_sites(self, task: str, sites: Sequence[V]) -> dict[int, V]:
        """By their numbers from 1, those at which the task can still be done."""
        release, found = max(self.asked.now, self.held.get(task, -inf)), {}
        for number, site in enumerate(sites, start=1):
            earliest, latest = max(site.earliest, release), site.latest
            if self.asked.allow_late and latest is not None and task not in self.punctual:
                latest = max(latest, earliest) + self.slack
            if latest is None or latest >= earliest:
                found[number] = replace(site, earliest=earliest, latest=latest)
        return found

    def penalty(self, own: float | None) -> float | None:
        """Of an order on which no work has begun."""
        return LEFT_OUT_PRICE if own is None and self.asked.partial else own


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


def too_late(name: str, task: str, sites: Sequence[Any], situation: Situation) -> Finding:
    """The proof that a task cannot be done at any of its `sites`, which have all closed."""
    closes, now = max(site.latest for site in sites), situation.asked.now
    cause = f"it is {moment(now)} now" if closes < now else f"it is held up until {moment(situation.held[task])}"
    return Finding(
        "window", name, (task,), f"{name} cannot be served: {task} must start by {moment(closes)}, but {cause}"
    )


def still_owed(standing: Standing) -> list[Break]:
    """The breaks that it has not taken, and that its leaving does not excuse."""
    taken = [as_break(stop.start or 0.0, stop.end or 0.0) for stop in standing.fixed if stop.op == "break"]
    owed = (own for own in standing.type.breaks if standing.leaves < own.earliest + own.duration - TOLERANCE)
    return [own for own in owed if not any(serves(pause, own) for pause in taken)]


def drive(clock: float, left: float, driven: float, pauses: deque[Period], rest: Rest | None) -> tuple[float, float]:
    """When a drive that takes so long ends, and the driving since the last rest. The `pauses` in it are removed.

    A driver drives on whenever no break and no rest forbids it.
    """
    most, restful = (rest.after, rest.duration) if rest else (inf, inf)
    while pauses:
        start, end = pauses[0]
        part = max(0.0, min(start - clock, most - driven))
        if part >= left - TOLERANCE and end > clock:
            break
        pauses.popleft()
        clock, left = max(clock, end), left - part
        driven = 0.0 if end - start >= restful - TOLERANCE else driven + part
    return clock + left, driven + left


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
