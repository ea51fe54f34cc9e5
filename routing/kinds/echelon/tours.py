"""A plan's routes in the problem's terms: each van's trips, and the transfers that trucks make for them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from routing.kinds.echelon.problem import EchelonProblem, Parcel, Satellite
from routing.model.fleet import TRUCK, VAN, Fleet
from routing.model.load import plain
from routing.model.plan import Plan, PlanRoute, Stop, requests_at
from scheduling.model.records import suggestion
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, number


@dataclass(eq=False)
class Call:
    task: str
    place: str
    requests: list[Parcel]
    stop: Stop  # as given
    service: float
    satellite: Satellite | None = None
    trip: "Call | None" = None  # for an unloading or a delivery, the reloading that it belongs to

    @property
    def load(self) -> float:
        return sum(request.load for request in self.requests)


@dataclass
class Tour:
    name: str
    kind: str
    fleet: Fleet
    calls: list[Call] = field(default_factory=list)

    @property
    def path(self) -> list[str]:
        """The places from depot to depot, without repeats in a row."""
        depot = self.fleet.depot or ""
        return [place for place, _ in groupby([depot, *(call.place for call in self.calls), depot])]


class Tours:
    """The tours that have calls, the `faults` of senseless stops, and those of requests whose journey is `broken`."""

    def __init__(self, problem: EchelonProblem, plan: Plan) -> None:
        self._problem, self._requests = problem, {request.id: request for request in problem.requests}
        self._satellites = {satellite.place: satellite for satellite in problem.satellites}
        self.faults: list[Finding] = []
        routes = [route for route in plan.routes if route.stops]
        vans = [self._van(route) for route in routes if route.stops[0].op != "unload"]
        self._trip_of = {r.id: call for van in vans for call in van.calls if call.satellite for r in call.requests}
        trucks = [self._truck(route) for route in routes if route.stops[0].op == "unload"]
        self.tours = [tour for tour in (*trucks, *vans) if tour.calls]
        self.broken = list(self._broken())

    def _van(self, route: PlanRoute) -> Tour:
        tour, trips = Tour(route.vehicle, VAN, self._problem.vans), list[Call]()
        for stop, requests, satellite in self._known(route, ("reload", "deliver")):
            if satellite and tour.calls and tour.calls[-1].satellite is satellite:
                tour.calls[-1].requests += requests
            elif satellite:
                task = f"{tour.name} loads trip {len(trips) + 1}"
                trips.append(Call(task, satellite.place, requests, stop, satellite.transfer_time, satellite))
                tour.calls.append(trips[-1])
            else:
                visit, trip = requests[0].delivery, trips[-1] if trips else None
                task = f"deliver {stop.request}"
                tour.calls.append(Call(task, visit.place, requests, stop, visit.service, trip=trip))
        return tour

    def _truck(self, route: PlanRoute) -> Tour:
        """A truck's tour. One stop may list the loads of several trips, which are handed over in that order."""
        tour = Tour(route.vehicle, TRUCK, self._problem.trucks)
        for stop, requests, satellite in self._known(route, ("unload",)):
            assert satellite is not None
            trips = list(dict.fromkeys(self._trip_of.get(request.id) for request in requests))
            for trip in trips:
                own = [request for request in requests if self._trip_of.get(request.id) is trip]
                if tour.calls and (tour.calls[-1].trip, tour.calls[-1].satellite) == (trip, satellite):
                    tour.calls[-1].requests += own
                    continue
                task = f"{tour.name} unloads for " + (trip.task.replace(" loads ", ", ") if trip else "no van")
                start = stop.start if trip is trips[0] else None
                given = stop if len(trips) == 1 else Stop("unload", requests=stop.requests, start=start)
                tour.calls.append(Call(task, satellite.place, own, given, satellite.transfer_time, satellite, trip))
        return tour

    def _known(self, route: PlanRoute, ops: tuple[str, ...]) -> Iterator[tuple[Stop, list[Parcel], Satellite | None]]:
        for stop in route.stops:
            requests = [self._requests[name] for name in requests_at(stop) if name in self._requests]
            unknown = (name for name in requests_at(stop) if name not in self._requests)
            causes = [f"names unknown request {name!r}{suggestion(name, self._requests)}" for name in unknown]
            if stop.op not in ops:
                both = f"{route.stops[0].op} and {stop.op}"
                causes.append(f"cannot both {both}: a truck only unloads, and a van never does")
            elif stop.op != "deliver" and stop.place not in self._satellites:
                causes.append(f"cannot {stop.op} at {stop.place or 'no place'}, which is no satellite")
            elif stop.op == "deliver" and requests and stop.place not in (None, requests[0].delivery.place):
                causes.append(f"delivers {stop.request} at {stop.place}, but that is at {requests[0].delivery.place}")
            elif requests:
                yield stop, requests, None if stop.op == "deliver" else self._satellites[stop.place or ""]
            self.faults += [Finding("unknown", route.vehicle, (), f"{route.vehicle} {cause}") for cause in causes]

    def _broken(self) -> Iterator[Finding]:
        calls, feeders = defaultdict[str, list[Call]](list), Counter[Call | None]()
        for call in (call for tour in self.tours for call in tour.calls):
            feeders[call.trip] += call.stop.op == "unload"
            for request in call.requests:
                calls[request.id].append(call)
        for name in self._requests:
            by_op, trip = {call.stop.op: call for call in calls[name]}, self._trip_of.get(name)
            if not by_op:
                yield Finding("missing", name, (), f"request {name} is not served")
                continue
            if trip is None or len(calls[name]) != 3 or len(by_op) != 3:
                ops = listed([call.stop.op for call in calls[name]])
                cause = f"needs one unload, one reload and one deliver, but has {ops}"
            elif by_op["deliver"].trip is not trip:
                cause = "is not delivered on the trip that it is loaded for"
            elif by_op["unload"].place != trip.place:
                cause = f"is unloaded at {by_op['unload'].place}, but reloaded at {trip.place}"
            elif feeders[trip] > 1:
                cause = f"is on a trip that is fed by {feeders[trip]} transfers instead of one"
            else:
                continue
            yield Finding("transfer", name, tuple(call.task for call in calls[name]), f"request {name} {cause}")


def limit_faults(problem: EchelonProblem, tours: list[Tour]) -> Iterator[Finding]:
    for tour in tours:
        whole = [(f"{tour.name} leaves", sum(call.load for call in tour.calls))]
        by_trip = [(call.task, call.load) for call in tour.calls if call.satellite]
        for task, load in whole if tour.kind == TRUCK else by_trip:
            if load > (capacity := plain(tour.fleet.capacity)) + tolerance(load):
                message = f"{task} with {number(load)}, but its capacity is {number(capacity)}"
                yield Finding("overload", tour.name, (task,), message, load - capacity)
    for kind, fleet in ((TRUCK, problem.trucks), (VAN, problem.vans)):
        if fleet.vehicles is not None and (used := sum(tour.kind == kind for tour in tours)) > fleet.vehicles:
            message = f"the plan uses {counted(used, kind)}, but there are {fleet.vehicles}"
            yield Finding("fleet", None, (), message, used - fleet.vehicles)
