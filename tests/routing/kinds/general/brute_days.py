"""The problems of `tiny_days` solved by trying every plan, and every minute of each route.

Shares only the data classes with the product. Plans are written as in `brute`.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import pairwise

from tests.routing.kinds.general import brute

SERVICES = ("pickup", "deliver")


def road(problem, vehicle, origin, destination):
    """Its distance and its time."""
    if destination in (None, origin):
        return 0, 0
    network = problem.network
    distances, times, speed = network.distances, network.times, network.speed
    if own := network.profiles.get(vehicle.profile):
        times = own.times or (None if own.distances or own.speed else times)
        distances, speed = own.distances or distances, own.speed or speed
    i, j = ([place.id for place in network.places].index(name) for name in (origin, destination))
    if distances[i][j] is None or (times and times[i][j] is None):
        return math.inf, math.inf
    return distances[i][j], whole((times[i][j] if times else distances[i][j] / speed) / vehicle.speed_factor)


def whole(time):
    assert time == int(time)
    return int(time)


def work(calls):
    """How long each call takes."""
    for before, (_, _, site) in zip([None, *calls], calls, strict=False):
        is_set_up = before and before[0] in SERVICES and before[2].place == site.place
        yield whole(site.service + (0 if is_set_up else site.setup))


def keeps_limits(vehicle, calls, distance):
    at_hub = [at for at, (op, *_) in enumerate(calls) if op in ("unload", "reload")]
    if isinstance(vehicle.capacity, float):
        carries = brute.carries(vehicle, calls)
    else:
        carries = all(
            brute.carries(vehicle, calls, lambda load, name=name: load.get(name, 0) if load else 0)
            for name in vehicle.capacity
        )
    return (
        carries
        and not (at_hub and at_hub[-1] - at_hub[0] >= len(at_hub))
        and distance < math.inf
        and (vehicle.max_distance is None or distance <= vehicle.max_distance)
        and (vehicle.max_stops is None or sum(op in SERVICES for op, *_ in calls) <= vehicle.max_stops)
    )


def cheapest_day(vehicle, drives, stops):
    """The least cost of time and lateness, or infinity. A stop is (earliest, latest, duration, due, late price).

    In each minute the driver drives, waits, begins the next stop or begins a pause. A state is the number of stops
    made, the drive left to the next, the driving since a rest, the breaks still owed and the cost of lateness.
    Of two ways to a state, that of the driver who left later is no worse.
    """
    rest, best, closes = vehicle.rest, math.inf, whole(vehicle.latest)
    pauses = {whole(pause.duration) for pause in (*vehicle.breaks, *filter(None, [rest]))}
    states = defaultdict(dict)  # by minute: when the driver left, by state

    def reach(minute, left, *state):
        too_long = vehicle.max_duration is not None and minute - left > vehicle.max_duration
        missed = state[0] < len(stops) and minute + state[1] > stops[state[0]][1]
        if not (too_long or missed) and states[minute].get(state, -1) < left:
            states[minute][state] = left
            if minute == now:
                waiting.append(state)

    for now in range(whole(vehicle.earliest), closes + 1):
        if best == vehicle.time_cost * (sum(drives) + sum(stop[2] for stop in stops)):
            break
        waiting = list(states[now])
        reach(now, now, 0, drives[0], 0, tuple(b for b in vehicle.breaks if now < b.earliest + b.duration), 0)
        while waiting:
            done, ahead, driven, owed, late = state = waiting.pop()
            left = states[now][state]
            if any(now > b.latest for b in owed):
                continue
            if done == len(stops) and not ahead:
                best = min(best, late + vehicle.time_cost * (now - left))
                continue
            reach(now + 1, left, *state)
            if ahead and (not rest or driven < rest.after):
                reach(now + 1, left, done, ahead - 1, driven + bool(rest), owed, late)
            for length in pauses:
                still = tuple(b for b in owed if not (b.earliest <= now and length >= b.duration))
                reach(now + length, left, done, ahead, 0 if rest and length >= rest.duration else driven, still, late)
            if not ahead and now >= stops[done][0]:
                _, _, duration, due, price = stops[done]
                lateness = 0 if due is None else price * max(0, now - due)
                reach(now + duration, left, done + 1, drives[done + 1], driven, owed, late + lateness)
    return best


class Judge:
    """The costs of the plans of one problem, in which at most one order ties two routes together."""

    def __init__(self, problem):
        self.problem, self._day = problem, cache(cheapest_day)

    def optimum(self):
        """None if no plan is feasible."""
        best, plans = math.inf, brute.all_plans(self.problem)
        for bound, _, plan in sorted((self._bound(plan), number, plan) for number, plan in enumerate(plans)):
            if bound >= best:
                break
            best = min(best, self._cost(plan, best))
        return best if best < math.inf else None

    def cost(self, plan):
        """None if the plan is infeasible."""
        return cost if (cost := self._cost(plan)) < math.inf else None

    def _routes(self, plan):
        for _, vehicle, calls in plan:
            if calls or vehicle.always_drives:
                roads = [road(self.problem, vehicle, *step) for step in pairwise(brute.path(vehicle, calls))]
                yield vehicle, calls, sum(distance for distance, _ in roads), tuple(time for _, time in roads)

    def _untimed(self, plan):
        served = {order.id for *_, calls in plan for _, order, _ in calls if order}
        cost = sum(order.penalty for order in self.problem.orders if order.id not in served)
        for vehicle, calls, distance, _ in self._routes(plan):
            if not keeps_limits(vehicle, calls, distance):
                return math.inf
            cost += vehicle.fixed_cost + vehicle.distance_cost * distance
        return cost

    def _bound(self, plan):
        if (cost := self._untimed(plan)) == math.inf:
            return cost
        return cost + sum(v.time_cost * (sum(drives) + sum(work(calls))) for v, calls, _, drives in self._routes(plan))

    def _cost(self, plan, known=math.inf):
        """It may be infinite if it is no less than `known`."""
        if (cost := self._untimed(plan)) == math.inf:
            return cost
        routes = list(self._routes(plan))
        tied = any(op == "unload" or (order and order.crew > 1) for *_, calls in plan for op, order, _ in calls)
        untied, best = cost + self._timed(routes, None), math.inf
        if not tied:
            return untied
        for moment in range(whole(max(vehicle.latest for vehicle in self.problem.vehicles)) + 1):
            if untied < min(best, known):
                best = min(best, cost + self._timed(routes, moment))
        return best

    def _timed(self, routes, moment):
        """A crew starts at this `moment`, and a load that changes vehicle is at the transfer point then.

        Without one, the routes do not wait for each other.
        """
        total = 0
        for number, (vehicle, calls, _, drives) in enumerate(routes):
            stops = []
            for (op, order, site), duration in zip(calls, work(calls), strict=True):
                opens, closes, due = site.earliest, math.inf if site.latest is None else site.latest, site.due
                if order and order.crew > 1:
                    due = None if number else due
                    opens, closes = (opens, closes) if moment is None else (max(opens, moment), min(closes, moment))
                elif op in ("unload", "reload") and moment is not None:
                    opens, closes = (opens, moment - duration) if op == "unload" else (moment, closes)
                stops.append((opens, closes, duration, due, site.late_price))
            if total == math.inf or any(opens > closes for opens, closes, *_ in stops):
                return math.inf
            total += self._day(vehicle, drives, tuple(stops))
        return total


def as_plan(plan):
    """With the number of each site, since two may be at one place."""

    def numbered(stop, op, order, site):
        sites = () if op not in SERVICES else order.pickup if op == "pickup" else order.delivery
        return replace(stop, site=sites.index(site) + 1) if sites else stop

    found = brute.as_plan(plan)
    routes = [
        replace(route, stops=[numbered(stop, *call) for stop, call in zip(route.stops, calls, strict=True)])
        for route, (*_, calls) in zip(found.routes, plan, strict=True)
    ]
    return replace(found, routes=routes)
