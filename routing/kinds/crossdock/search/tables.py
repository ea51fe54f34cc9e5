"""A cross-dock problem as the arrays that all workers share, and its solutions as tuples of stops."""

from collections.abc import Collection
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from routing.kinds.crossdock.dock import door_pools
from routing.kinds.crossdock.problem import CrossDockProblem, depot_of
from routing.kinds.crossdock.search.kernel.arrays import ARRIVE, AT_DOCK, DEPART, END, LEAVE, PARAMS, VISIT
from routing.model.network import Roads, close_missing_roads
from routing.rules.primitives import Apart, RouteSum, Together, Wait
from routing.rules.rulebook import Rulebook
from routing.search.kernel import load_cache
from routing.search.kernel.legs import STOP, new_roads
from routing.search.kernel.removal import nearest, shortcut
from scheduling.compiled.jit import Table, single, table
from scheduling.model.sequencing import needs_doors

Leg = tuple[int, ...]

_VARIANTS = {"pickup": VISIT, "deliver": VISIT, "unload": AT_DOCK, "reload": AT_DOCK}
_VARIANTS |= {"leave": LEAVE, "arrive": ARRIVE, "depart": DEPART, "end": END}


class Route(NamedTuple):
    """One vehicle's day. Request `r` has pickup stop `r` and delivery stop `n + r`."""

    pickups: Leg
    deliveries: Leg

    @staticmethod
    def of(stops: Collection[int], requests: int) -> "Route":
        """The route through these `stops`, in a problem with so many `requests`."""
        return Route(tuple(s for s in stops if s < requests), tuple(s for s in stops if s >= requests))

    def only(self, stops: Collection[int]) -> "Route":
        return Route(*(tuple(stop for stop in leg if stop in stops) for leg in self))

    def with_leg(self, side: int, leg: Leg) -> "Route":
        return Route(self.pickups, leg) if side else Route(leg, self.deliveries)


Solution = tuple[Route, ...]


class Tables:
    """Stop `i` is at place `i`; the depot and the dock are the last two places."""

    def __init__(self, problem: CrossDockProblem, rulebook: Rulebook | None = None) -> None:
        rulebook = rulebook or Rulebook()
        classic: Any = problem  # it is not rich: it has a fleet, loads that are numbers, and one visit at each end
        self.fleet, fleet, dock = classic.fleet, classic.fleet, classic.dock
        self.problem, self.primitives, self.packer = problem, rulebook.primitives, rulebook.packer
        self.requests = count = len(problem.requests)
        self.depot, self.dock = 2 * count, 2 * count + 1
        self.vehicles = 2 * count if fleet.vehicles is None else min(fleet.vehicles, 2 * count)
        self.doors = door_pools(dock.doors)
        self.loads = [request.load for request in classic.requests]
        self.full_handling = fleet.capacity * (dock.unload.per_unit + dock.reload.per_unit) / 2

        visits = [r.pickup for r in classic.requests] + [r.delivery for r in classic.requests]
        places = [visit.place for visit in visits] + [depot_of(problem), dock.place]
        roads = Roads(problem.network)
        distances, times = roads.matrices(places)
        handling = sum(h.preparation * count + h.per_unit * sum(self.loads) for h in (dock.unload, dock.reload))
        last_opening = max([fleet.earliest, *(visit.earliest for visit in visits)])
        self.missing = np.isinf(times)
        horizon = close_missing_roads(distances, times, last_opening, handling + sum(v.service for v in visits))
        self.roads = new_roads(distances, times)
        self.closes = horizon if fleet.latest is None else min(fleet.latest, horizon)
        self.first_arrival = fleet.earliest + float(times[self.depot, self.dock])  # of a vehicle with no pickups
        self.last_departure = self.closes - float(times[self.dock, self.depot])
        sides = (slice(0, count), slice(count, 2 * count))
        self.neighbours = np.vstack([nearest(distances[side, side]) + side.start for side in sides])

        self.stops = table(2 * count, STOP)
        self.stops.place = np.arange(2 * count)
        requests = load_cache.ACTIONS * np.arange(count)
        self.stops.event = np.concatenate([load_cache.TO_DEPOT + requests, load_cache.FROM_DEPOT + requests])
        self.stops.load = self.loads * 2
        self.stops.service = [visit.service for visit in visits]
        self.stops.earliest = [visit.earliest for visit in visits]
        self.stops.latest = [np.inf if visit.latest is None else visit.latest for visit in visits]

        self.visits = self._stops_by_operation("pickup", "deliver")
        self.handlings = self._stops_by_operation("unload", "reload")
        self.operations = {  # the stop and the variant of each that rules name
            name: (self.visits[f"{spec.leg} {spec.request}"], _VARIANTS[str(spec.op)])
            for name, (spec, *_) in rulebook.conditions.items()
        }
        primitives = rulebook.primitives
        in_time = [rule for rule in primitives if not isinstance(rule, Apart | Together | RouteSum)]
        timed = {self.operations[task][1] for rule in in_time for task in rule.tasks}
        self.ruled_at_dock = not timed.isdisjoint([AT_DOCK, ARRIVE, DEPART])
        waits = any(isinstance(rule, Wait) for rule in primitives)
        self.with_events = waits or max(timed, default=VISIT) >= LEAVE

        self.params = single(
            PARAMS,
            requests=count,
            vehicles=self.vehicles,
            unload_preparation=dock.unload.preparation,
            unload_per_unit=dock.unload.per_unit,
            reload_preparation=dock.reload.preparation,
            reload_per_unit=dock.reload.per_unit,
            fixed_cost=fleet.fixed_cost,
            idle_cost=fleet.fixed_cost + distances[self.depot, self.dock] + distances[self.dock, self.depot],
            capacity=fleet.capacity,
            shortcut=0.0 if roads.straight else shortcut(distances),
            transfers_allowed=0 not in self.doors,
            doors_limited=bool(self.doors) and 0 not in self.doors,
            shortlisting=not any(isinstance(rule, Together) for rule in primitives),
            ruled=bool(primitives),
            ruled_on_road=waits or not timed.isdisjoint([VISIT, LEAVE, END]),
            ruled_passing=self.with_events,
            ruled_driving=any(isinstance(rule, RouteSum) and rule.travel for rule in primitives),
            doors_told_apart=any(map(needs_doors, primitives)),
        )

    def leg_ends(self, vehicles: int) -> Table:
        """The opening and closing stops of each vehicle's two legs."""
        ends = table(4 * vehicles, STOP)
        ends.place = [self.depot, self.dock, self.dock, self.depot] * vehicles
        ends.earliest = self.fleet.earliest
        ends.latest = self.closes
        return ends

    def _stops_by_operation(self, inbound: str, outbound: str) -> dict[str, int]:
        operations = product((inbound, outbound), self.problem.requests)
        return {f"{op} {request.id}": stop for stop, (op, request) in enumerate(operations)}
