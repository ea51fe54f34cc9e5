"""The whole problem as one CP-SAT model: vessels run errands, and each body passes through a chain of halts.

A halt is a service, or a parking. A body that comes in tow needs an errand of arrival, which is either the
service or the detaching. One that is left, and then taken on, also needs an errand of departure.

Without loss, a body is parked at most once at each transfer point on its way to a service: otherwise it
could have stayed there. So there is one parking for each service and point, and one after the last service.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from routing.network import Matrix
from routing.plan import Op, Plan
from routing.swapbody.assembly import Act, assembled
from routing.swapbody.exact.units import Clockwork, closure, is_closed
from routing.swapbody.problem import Body, Consignment, SwapBodyProblem, places_of, visits_of
from routing.visit import Visit
from scheduling import cpsat
from scheduling.scale import Scale
from scheduling.towing.voyages import NO_ROAD, Errand, Tug, Voyages, Work, chain_from, whole


class Service(NamedTuple):
    op: Op
    request: Consignment


@dataclass(eq=False)
class Halt:
    """From `used` on, its fields are terms of the model."""

    work: Work
    used: Any
    left: Any  # the body is detached here
    body: Any
    load: Any  # afterwards
    start: Any
    arrival: Errand | None = None
    departure: Errand | None = None
    service: Service | None = None
    heading: object = None  # of a parking: the service that comes next, or else the body that needs no more
    only_after: "Halt | None" = None
    taker: Any = field(init=False, default=0)  # the vessel that tows the body on, and from when
    leaves: Any = field(init=False, default=0)


def most_operations(problem: SwapBodyProblem) -> int:
    services, points = sum(len(visits_of(request)) for request in problem.requests), len(problem.transfer_points)
    return (services + len(problem.bodies)) * (3 + 2 * points * problem.transfers)


class TowingModel:
    def __init__(
        self, problem: SwapBodyProblem, distances: Matrix, times: Matrix, clock: Clockwork, per_cost: float
    ) -> None:
        self.model, self._problem, self._clock = cpsat.new_model(), problem, clock
        self._places = places_of(problem)
        self._weigh = Scale.fitting([*(r.load for r in problem.requests), *(b.capacity for b in problem.bodies)])
        self._capacities = [self._weigh.up(body.capacity) for body in problem.bodies]
        self._tugs = [number for number, vessel in enumerate(problem.vessels) if vessel.max_bodies]
        self._crowded = any(problem.vessels[tug].max_bodies < len(problem.bodies) for tug in self._tugs)
        everywhere = list(range(len(times)))
        self._metric = is_closed(distances, everywhere) and is_closed(times, everywhere)  # no call is a shortcut
        self._voyages = Voyages(self.model, list(map(self._tug, range(len(problem.vessels)))), clock.horizon)
        self._halts: list[Halt] = []
        self._served = {request.id: self._request(request) for request in problem.requests}
        self._origins = [self._origin(number, body) for number, body in enumerate(problem.bodies)]
        self._add_parkings()
        self._arcs: dict[tuple[Halt, Halt], Any] = {}
        self._chain_halts(whole(closure(times, everywhere), clock.travel))

        def price(cost: float) -> int:
            return math.floor(cost * per_cost + 1e-3)

        self.cost = self._sail(whole(distances, price), whole(times, clock.travel))
        self.cost += sum(price(r.penalty) * (1 - self._served[r.id]) for r in problem.requests if r.penalty)

    def operating_time(self) -> Any:
        """In ticks, but for a constant."""
        ends = [self.model.new_int_var(0, 2 * self._clock.horizon, "") for _ in self._problem.vessels]
        for end, finish in zip(ends, self._voyages.finishes(), strict=True):
            self.model.add((end + 1) * self._clock.fractions > finish)
        return sum(ends)

    def plan(self, solver: Any) -> Plan:
        following = {first: then for (first, then), arc in self._arcs.items() if solver.boolean_value(arc)}
        acts, journeys = dict[Errand, Act](), dict[str, list[Act]]()
        for body, origin in zip(self._problem.bodies, self._origins, strict=True):
            journeys[body.id] = journey = []
            for halt in chain_from(origin, following):
                place, left = self._places[halt.work.place], solver.boolean_value(halt.left)
                if left and halt.arrival and solver.boolean_value(halt.arrival.present):
                    journey.append(acts.setdefault(halt.arrival, Act("detach", place)))
                if halt.service:
                    journey.append(Act(halt.service.op, place, halt.service.request.id))
                    acts |= {halt.arrival: journey[-1]} if halt.arrival and not left else {}
                if halt.departure and solver.boolean_value(halt.departure.present):
                    journey.append(acts.setdefault(halt.departure, Act("attach", place)))
        voyages = [[acts[errand] for errand in route] for route in self._voyages.routes(solver)]
        return assembled(self._problem, voyages, journeys)

    def _tug(self, number: int) -> Tug:
        vessel = self._problem.vessels[number]
        towed = sum(body.vessel == vessel.id for body in self._problem.bodies)
        return Tug(self._places.index(vessel.start), self._clock.opening(vessel.earliest), towed, vessel.max_bodies)

    def _request(self, request: Consignment) -> Any:
        model, names = self.model, [body.id for body in self._problem.bodies]
        served = model.new_constant(1) if request.penalty is None else model.new_bool_var("")
        body = names.index(request.body) if request.body else model.new_int_var(0, len(names) - 1, "")
        halts = [self._service(request, op, visit, served, body) for op, visit in visits_of(request).items()]
        model.add(halts[-1].start >= halts[0].start + halts[0].work.shortest * (len(halts) - 1)).only_enforce_if(served)
        return served

    def _service(self, request: Consignment, op: Op, visit: Visit, served: Any, body: Any) -> Halt:
        model, clock, problem = self.model, self._clock, self._problem
        window = clock.opening(visit.earliest), clock.closing(visit.latest)
        halt = self._halt(Work(self._places.index(visit.place), *window, clock.work(visit.service)), served, body)
        halt.service, service, detach = Service(op, request), halt.work.shortest, clock.work(problem.detach_time)
        halt.arrival = arrival = self._voyages.add(
            halt.work._replace(earliest=0, shortest=min(service, detach)),
            self._tugs,
            -halt.left,
            model.new_bool_var(""),
            service + (detach - service) * halt.left,
        )
        model.add_implication(arrival.present, served)
        model.add_bool_or(~served, arrival.present, halt.left)
        model.add(halt.start == arrival.start).only_enforce_if(arrival.present, ~halt.left)
        model.add(halt.start >= arrival.end).only_enforce_if(arrival.present, halt.left)
        if not problem.transfers or visit.place in problem.no_parking:
            model.add_bool_or(~arrival.present, ~halt.left)
        if op == "pickup":
            for number, capacity in enumerate(self._capacities):
                chosen = model.new_bool_var("")
                model.add(body != number).only_enforce_if(~chosen)
                model.add(halt.load <= capacity).only_enforce_if(chosen)
        self._add_departure(halt)
        return halt

    def _origin(self, number: int, body: Body) -> Halt:
        model, vessels, there = self.model, [vessel.id for vessel in self._problem.vessels], self.model.new_constant(1)
        tug = self._voyages.origins[vessels.index(body.vessel)] if body.vessel else None
        halt = self._halt(tug.work if tug else Work(self._places.index(body.place or ""), 0, 0, 0), there, number)
        aboard = (request for request in self._problem.requests if request.body == body.id)
        model.add(halt.load == sum(self._weigh.down(request.load) * self._served[request.id] for request in aboard))
        model.add(halt.left == (tug is None))
        if tug:
            halt.taker, halt.leaves = tug.vessel, tug.end
        else:
            self._add_departure(halt)
        return halt

    def _add_parkings(self) -> None:
        problem = self._problem
        if not problem.transfers:
            return
        points = list(map(self._places.index, problem.transfer_points))
        for halt in [halt for halt in self._halts if halt.service]:
            for point in points:
                self._parking(point, halt.work.latest, halt.body, self._tugs, halt)
        for body, origin in zip(problem.bodies, self._origins, strict=True):
            for point in points if self._crowded else ():
                self._parking(point, self._clock.horizon, origin.body, self._tugs, body)
            if body.vessel and self._places[origin.work.place] not in problem.no_parking:
                self._parking(origin.work.place, self._clock.horizon, origin.body, [origin.taker]).only_after = origin

    def _parking(self, place: int, latest: int, body: Any, tugs: list[int], heading: object = None) -> Halt:
        model, used = self.model, self.model.new_bool_var("")
        halt = self._halt(Work(place, 0, latest, 0), used, body)
        halt.arrival = self._voyages.add(
            Work(place, 0, latest, self._clock.work(self._problem.detach_time)), tugs, -1, used
        )
        halt.heading = heading
        model.add(halt.left == used)
        model.add(halt.start == halt.arrival.end).only_enforce_if(used)
        if not isinstance(heading, Body):
            self._add_departure(halt)
        if (
            halt.departure and self._metric and not self._crowded
        ):  # to take it back, the vessel could as well have kept it
            model.add(halt.departure.present == used)
            model.add(halt.departure.vessel != halt.arrival.vessel).only_enforce_if(used)
        return halt

    def _halt(self, work: Work, used: Any, body: Any) -> Halt:
        model = self.model
        load, start = model.new_int_var(0, max(self._capacities), ""), model.new_int_var(work.earliest, work.latest, "")
        self._halts.append(Halt(work, used, model.new_bool_var(""), body, load, start))
        model.add_implication(self._halts[-1].left, used)
        return self._halts[-1]

    def _add_departure(self, halt: Halt) -> None:
        model, clock, work = self.model, self._clock, halt.work
        halt.taker = model.new_int_var(0, max(self._tugs, default=0), "")
        halt.leaves = model.new_int_var(work.earliest + work.shortest, 2 * clock.horizon, "")
        if self._problem.transfers:
            attach = Work(
                work.place, work.earliest + work.shortest, clock.horizon, clock.work(self._problem.attach_time)
            )
            halt.departure = self._voyages.add(attach, self._tugs, 1, model.new_bool_var(""))
            model.add_implication(halt.departure.present, halt.left)
            model.add(halt.departure.start >= halt.start + work.shortest).only_enforce_if(halt.departure.present)
        for errand, when in ((halt.arrival, ~halt.left), (halt.departure, halt.left)):
            if errand:
                model.add(halt.taker == errand.vessel).only_enforce_if(when)
                model.add(halt.leaves == errand.end).only_enforce_if(when, errand.present)

    def _chain_halts(self, quickest: Any) -> None:
        model, nodes, ends = self.model, {halt: node for node, halt in enumerate(self._halts, 1)}, []
        for first in self._halts:
            for then in self._halts:
                time = quickest[first.work.place][then.work.place]
                in_time = time != NO_ROAD and first.work.earliest + first.work.shortest + time <= then.work.latest
                if in_time and _may_follow(first, then):
                    self._arcs[first, then] = self._link(first, then, time)
            if not isinstance(first.heading, Halt):
                ends.append((nodes[first], 0, model.new_bool_var("")))
                if first.departure and self._metric:
                    model.add_implication(ends[-1][2], ~first.departure.present)
        model.add_multiple_circuit(
            [(nodes[first], nodes[then], arc) for (first, then), arc in self._arcs.items()]
            + [(0, node, True) if halt in self._origins else (node, node, ~halt.used) for halt, node in nodes.items()]
            + ends
        )

    def _link(self, first: Halt, then: Halt, time: int) -> Any:
        """The body comes to `then` in tow, or else it has been lying there since `first`."""
        assert then.arrival is not None
        model, arc, towed, service = self.model, self.model.new_bool_var(""), then.arrival.present, then.service
        change = self._weigh.down(service.request.load) * (1 if service.op == "pickup" else -1) if service else 0
        model.add(then.body == first.body).only_enforce_if(arc)
        model.add(then.load == first.load + change).only_enforce_if(arc)
        model.add(then.start >= first.start + first.work.shortest + time).only_enforce_if(arc)
        model.add(then.arrival.vessel == first.taker).only_enforce_if(arc, towed)
        model.add(then.arrival.start >= first.leaves + time).only_enforce_if(arc, towed)
        fetched = first.departure.present if first.departure else model.new_constant(0)
        model.add_bool_or(~arc, ~towed, ~first.left, fetched)
        lying = [first.left, ~fetched] if first.work.place == then.work.place else [False]
        model.add_bool_and(lying).only_enforce_if(arc, ~towed)
        return arc

    def _sail(self, distances: Any, times: Any) -> Any:
        drops = {halt.arrival for halt in self._halts if halt.only_after}
        straight_back = {(halt.arrival, halt.departure) for halt in self._halts}

        def may_follow(first: Errand, then: Errand) -> bool:
            at_start = first in drops or first in self._voyages.origins
            return (first, then) not in straight_back and (at_start or then not in drops)

        return self._voyages.connect(distances, times, may_follow, self._crowded)


def _may_follow(first: Halt, then: Halt) -> bool:
    if first is then or then.arrival is None or isinstance(first.heading, Body) or then.only_after not in (None, first):
        return False
    if first.heading:
        return first.heading in (then, then.heading)
    if isinstance(then.heading, Halt):
        return _may_follow(first, then.heading)
    return not (
        first.service
        and then.service
        and first.service.request is then.service.request
        and first.service.op == "deliver"
    )
