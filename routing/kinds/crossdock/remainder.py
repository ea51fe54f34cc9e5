"""The rest of a cross-dock's day, as a rich problem for the search.

A vehicle that is under way starts where it will next be free. There it "picks up" a marker, which fixes its leaving,
and the loads that it has aboard. Once it is past the dock, that place stands in for the dock as well.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from routing.kinds.crossdock.dock import Appointment, Door, Doors, door_name, door_pools, named_doors
from routing.kinds.crossdock.door_uses import appointment_task
from routing.kinds.crossdock.problem import CrossDockProblem, Request, vehicles_of, visits_of
from routing.kinds.crossdock.tours import LEGS
from routing.kinds.crossdock.verify import verify
from routing.kinds.kind import imported_on_use
from routing.model.plan import DoorSlot, Plan, PlanRoute, Stop
from routing.model.remaining_fleet import RemainingFleet
from routing.model.replanning import InitialPlan
from routing.model.situation import ReplanningError, Situation, Standing, too_late
from routing.model.vehicle import Vehicle, vehicle_name
from routing.model.visit import Visit
from routing.rules.operations import Operations
from routing.rules.primitives import Primitive
from routing.rules.rulebook import Rulebook
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.model.records import suggestion_or_list
from scheduling.model.verdict import Finding

_SEARCH = imported_on_use("routing.kinds.crossdock.search.rich.remaining", "RemainingSearch")
_MOST_DOORS = 500  # more count as unlimited
_FOR_EVER = 1e9
_TIMING_SECONDS = 5.0


class DockRemainder:
    def __init__(self, problem: CrossDockProblem, situation: Situation) -> None:
        self.source, self.situation, self.proofs = problem, situation, list[Finding]()
        self._now, dock = situation.asked.now, problem.dock
        self.fleet = RemainingFleet(situation, vehicles_of(problem), _numbered if problem.fleet else vehicle_name)
        underway = {own_id: standing for own_id, standing in self.fleet.standings.items() if standing.done}
        self.carrier = {order: own_id for own_id, standing in underway.items() for order in _aboard(standing)}
        self.free = {own_id: self._free(standing) for own_id, standing in underway.items()}
        self.sites: dict[tuple[str, str], list[int]] = {}  # by op and request: their numbers in the whole day

        begun = [one for one in dock.appointments if appointment_task(one.id) in situation.past]
        doors = {slot.id: slot.door for slot in situation.plan.appointments}
        self._slots = [
            DoorSlot(a.id, start=situation.expected[appointment_task(a.id)], door=doors[a.id]) for a in begun
        ]
        coming = [one for one in dock.appointments if one not in begun]
        requests = [*self._requests(begun, {name for one in coming for name in one.requests})]
        left = {request.id for request in requests}
        markers = [Request(own_id, 0.0, self._on_board(own_id)) for own_id in underway]
        self.carrier |= {own_id: own_id for own_id in underway}
        self.stand_ins = {f"pickup {order}" for order in self.carrier}
        self.doors = self._open_doors(begun)
        self.problem = CrossDockProblem(
            vehicles=[self._vehicle(vehicle) for vehicle in self.fleet.vehicles] or [Vehicle("none", count=0)],
            dock=replace(dock, doors=self._doors_left(), appointments=[self._appointment(a, left) for a in coming]),
            requests=[*markers, *requests],
            network=problem.network,
        )
        self.start = Plan(routes=[self._route(*entry) for entry in self.fleet.standings.items()])

    def rules(self, _: Operations) -> Sequence[Primitive]:
        return ()

    def search(self, rules: Any, start: InitialPlan) -> Any:
        return _SEARCH(self, rules, start)

    def door_name(self, door: int) -> object:
        return door_name(self.source.dock, door)

    def without_routes(self) -> Plan:
        """That leaves at most the appointments to time."""
        idle = replace(self.problem, requests=[r for r in self.problem.requests if not (r.pickup or r.delivery)])
        nothing, question = Plan(routes=[]), Question(Effort.of(_TIMING_SECONDS), explain=False)
        return verify(idle, nothing, Rulebook(), question).timed or nothing

    def whole(self, plan: Plan) -> Plan | None:
        numbers = list(self.doors or ())

        def in_whole_day(stop: Stop) -> Stop:
            sites = self.sites.get((stop.op, stop.request or ""), [1])
            site = sites[(stop.site or 1) - 1] if sites != [1] else None
            return replace(stop, site=site, door=numbers[stop.door - 1] if stop.door and numbers else None)

        routes = (
            replace(route, stops=[in_whole_day(s) for s in route.stops if f"{s.op} {s.request}" not in self.stand_ins])
            for route in plan.routes
        )
        slots = [
            replace(slot, door=numbers[slot.door - 1] if slot.door and numbers else None) for slot in plan.appointments
        ]
        return Plan(routes=self.fleet.joined(routes), appointments=[*self._slots, *slots])

    def _free(self, standing: Standing) -> float:
        """A vehicle that waits at the dock has been preparing, so it counts as free that much before now."""
        dock, held = self.source.dock, self.situation.held
        if not standing.has_done("arrive") or standing.has_done("reload", "deliver"):
            return standing.free
        ops = ["reload"] if standing.has_done("unload") else ["unload", "reload"]
        label = standing.done[0].task.removesuffix(" leaves")
        if f"reload {label}" in held and any(stop.op == "unload" for stop in standing.ahead):
            raise ReplanningError(f"{label} has yet to unload, so delay that and not its reloading")
        until = (held.get(f"{op} {label}", -inf) - getattr(dock, op).preparation for op in ops)
        return max(standing.free, self._now - min(getattr(dock, op).preparation for op in ops), *until)

    def _vehicle(self, vehicle: Vehicle) -> Vehicle:
        if vehicle.id not in self.free:
            return vehicle
        free, aboard = self.free[vehicle.id], sum(own_id == vehicle.id for own_id in self.carrier.values())
        opens = max(free, self._now)
        breaks = [replace(own, earliest=max(own.earliest, opens)) for own in vehicle.breaks if own.latest >= opens]
        most = None if vehicle.max_stops is None else vehicle.max_stops + aboard
        latest = None if vehicle.latest is None else max(vehicle.latest, opens)
        return replace(vehicle, earliest=free, latest=latest, breaks=breaks, max_stops=most)

    def _on_board(self, own_id: str) -> Visit:
        return Visit(self.fleet.standings[own_id].place, earliest=self.free[own_id], latest=self.free[own_id])

    def _requests(self, begun: Sequence[Appointment], booked: set[str]) -> Iterator[Request]:
        situation = self.situation
        over = {order for standing in situation.standings for order in standing.orders("deliver")}
        over |= {name for one in begun if one.op == "reload" for name in one.requests}
        brought = {name: situation.expected[appointment_task(a.id)] + a.duration for a in begun for name in a.requests}
        unloaded = {order: self._end_of(s, "unload") for s in situation.standings for order in s.orders("unload")}
        for request in (request for request in self.source.requests if request.id not in over):
            ends = {op: self._visits(request, op) for op in LEGS}
            begun_with = request.id in self.carrier or request.id in unloaded
            lost = [op for op in LEGS[begun_with:] if visits_of(request, op) and not ends[op]]
            if lost and (begun_with or request.penalty is None):
                self.proofs.append(
                    too_late(request.id, f"{lost[0]} {request.id}", visits_of(request, lost[0]), situation)
                )
            fields: dict[str, Any] = {"pickup": ends["pickup"] or None, "delivery": ends["deliver"] or None}
            fields["penalty"] = None if begun_with else situation.penalty(request.penalty)
            if request.id in self.carrier:
                fields |= {"pickup": self._on_board(self.carrier[request.id]), "ready": None}
            elif request.id in unloaded or not request.pickup:
                there = (request.ready, brought.get(request.id), unloaded.get(request.id), self._now)
                fields |= {"pickup": None, "ready": max(time for time in there if time is not None)}
            if request.due is not None and not fields["pickup"]:
                fields["due"] = None if request.id in brought or request.id in unloaded else request.due
            elif request.due is not None and situation.asked.allow_late:
                fields["due"] = max(request.due, self._now) + situation.slack
            if not lost and (fields["pickup"] or fields["delivery"] or request.id in booked):
                yield replace(request, **fields)

    def _visits(self, request: Request, op: str) -> list[Visit]:
        sites = self.situation.open_sites(f"{op} {request.id}", visits_of(request, op))
        self.sites[op, request.id] = list(sites)
        return list(sites.values())

    def _end_of(self, standing: Standing, op: str) -> float:
        task = next(activity.task for activity in standing.done if activity.op == op)
        return self.situation.expected[task] + self.situation.durations[task]

    def _appointment(self, one: Appointment, left: set[str]) -> Appointment:
        situation, task = self.situation, appointment_task(one.id)
        earliest, latest = max(one.earliest, self._now, situation.held.get(task, -inf)), one.latest
        if latest is not None and situation.asked.allow_late:
            latest = max(latest, situation.expected[task])
        elif latest is not None and latest < earliest:
            self.proofs.append(too_late(one.id, task, [one], situation))
        if one.door is not None and one.door not in {door.id for door in (self.doors or {}).values()}:
            raise ReplanningError(f"appointment {one.id} is booked at door {one.door}, which is closed from now on")
        requests = [name for name in one.requests if name in left]
        return replace(
            one, earliest=earliest, latest=None if latest is None else max(latest, earliest), requests=requests
        )

    def _open_doors(self, begun: Sequence[Appointment]) -> dict[int, Door] | None:
        """By number, each from when it is next free. None for unlimited doors."""
        dock, closed = self.source.dock, self.situation.asked.close_doors
        pools: Sequence[int] = () if named_doors(dock) else door_pools(dock.doors)
        ops: list[Any] = [["unload"], ["reload"]] if pools[1:] else [["unload", "reload"]]
        uses = (ops[pool] for pool, count in enumerate(pools) if sum(pools) <= _MOST_DOORS for _ in range(count))
        doors = named_doors(dock) or [Door(str(number), ops=own) for number, own in enumerate(uses, start=1)]
        for name in (name for name in closed if name not in [door.id for door in doors]):
            hint = suggestion_or_list(name, [door.id for door in doors], "doors") if doors else ""
            raise ReplanningError(f"there is no door {name!r} to close{hint}")
        if not doors and (not pools or any(pools)):
            return None
        busy = [(slot.door, (slot.start or 0.0) + one.duration) for slot, one in zip(self._slots, begun, strict=True)]
        for standing in self.situation.standings:
            busy += [(stop.door, self._end_of(standing, stop.op)) for stop in standing.fixed if stop.requests]
        found = {}
        for number, door in enumerate(doors, start=1):
            free = max([self._now, *(end + door.changeover for at, end in busy if at == number)])
            hours = [(max(opens, free), closes) for opens, closes in door.open or [(free, _FOR_EVER)] if closes >= free]
            if hours and door.id not in closed:
                found[number] = replace(door, open=hours)
        return found

    def _doors_left(self) -> Doors | list[Door]:
        if self.doors is None:
            return Doors()
        return list(self.doors.values()) or [Door("none", open=[(self._now - 1, self._now - 1)])]

    def _route(self, own_id: str, standing: Standing) -> PlanRoute:
        def left(stop: Stop) -> Stop | None:
            sites = self.sites.get((stop.op, stop.request or ""), [])
            site = sites.index(stop.site or 1) + 1 if (stop.site or 1) in sites else 1
            return Stop(stop.op, stop.request, site=site, locked=stop.locked) if sites else None

        aboard = [Stop("pickup", order) for order, carrier in reversed(self.carrier.items()) if carrier == own_id]
        return PlanRoute(own_id, [*aboard, *filter(None, map(left, standing.ahead))], locked=standing.locked)


def _aboard(standing: Standing) -> list[str]:
    kept = [order for order in standing.orders("pickup") if order not in standing.orders("unload")]
    return [order for order in (*kept, *standing.orders("reload")) if order not in standing.orders("deliver")]


def _numbered(_: Vehicle, number: int) -> str:
    return str(number)
