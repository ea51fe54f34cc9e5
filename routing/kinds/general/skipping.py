"""Why a plan leaves out an optional order."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from operator import add

import numpy as np

from routing.kinds.general.loads import loads
from routing.kinds.general.problem import GeneralProblem, Order, measures_of, places_named
from routing.kinds.general.queries import can_serve, end_of, fits
from routing.kinds.general.reach import Reach
from routing.kinds.general.screening import obstacle
from routing.kinds.general.tours import Tour, Tours
from routing.model.load import Amounts, Measures
from routing.model.network import Matrix, Roads
from routing.model.plan import Plan, served
from routing.model.site import Site
from scheduling.model.scale import TOLERANCE
from scheduling.model.words import number


def skipped(problem: GeneralProblem, plan: Plan) -> dict[str, str]:
    """For each such order: a proof that no plan serves it, or else what it would add to this plan."""
    done = served(plan)
    orders = [order for order in problem.orders if order.penalty is not None and order.id not in done]
    if not orders:
        return {}
    reach, routes = Reach(problem), _Routes(problem, plan)
    proofs = {order.id: obstacle(problem, order, reach) for order in orders}
    return {order.id: proof.cause if (proof := proofs[order.id]) else routes.reason(order) for order in orders}


class _Routes:
    """The routes of a plan, and an empty one for each type of which a vehicle is idle."""

    def __init__(self, problem: GeneralProblem, plan: Plan) -> None:
        tours = Tours(problem, plan).tours
        used = Counter(tour.vehicle.id for tour in tours)
        tours += [Tour(v.id, v, []) for v in problem.vehicles if v.count is None or used[v.id] < v.count]
        places = list(dict.fromkeys(place for place, _ in places_named(problem)))
        self._tours, self._measures = tours, measures_of(problem)
        self._aboard = [[aboard for aboard, _ in loads(tour, self._measures)] for tour in tours]
        self._index: dict[str | None, int] = {place: index for index, place in enumerate([*places, None])}
        profiles = list(dict.fromkeys(tour.vehicle.profile for tour in tours))
        matrices = [Roads(problem.network, profile=profile).matrices(places)[0] for profile in profiles]
        self._distances = np.array([np.pad(matrix, (0, 1)) for matrix in matrices]).reshape(-1, *[len(self._index)] * 2)
        drives = [(index, *map(self._index.get, drive)) for index, t in enumerate(tours) for drive in _drives(t)]
        self._tour, self._origin, self._destination = np.array(drives, int).reshape(-1, 3).T
        self._profile = np.array([profiles.index(tour.vehicle.profile) for tour in tours], int)[self._tour]
        self._rate = np.array([tour.vehicle.distance_cost for tour in tours])[self._tour]
        paid = np.array([bool(tour.calls) or tour.vehicle.always_drives for tour in tours], bool)[self._tour]
        self._fixed = np.array([tour.vehicle.fixed_cost for tour in tours])[self._tour] * ~paid
        self._direct = np.where(paid, self._distances[self._profile, self._origin, self._destination], 0.0)

    def reason(self, order: Order) -> str:
        measures, tours = self._measures, self._tours
        able = [_has_room(tour, aboard, order, measures) for tour, aboard in zip(tours, self._aboard, strict=True)]
        if not any(able):
            load = measures.text(measures.amounts(order.load))
            return f"the vehicles that could take it have no room left for its load of {load}"
        able = [room and _has_a_stop_left(tour) for tour, room in zip(tours, able, strict=True)]
        if not any(able):
            return "the vehicles that have room for it make as many stops as they may"
        cost, penalty = self._least_cost(order, np.array(able)[self._tour]), order.penalty or 0.0
        if penalty - TOLERANCE <= cost < math.inf:
            what = "any route" + ", apart from time" * any(tour.vehicle.time_cost for tour in tours)
            return f"it is not worth its penalty of {number(penalty)}: it adds at least {number(cost)} to {what}"
        limits = "in time" + ", within the limits on distance" * any(t.vehicle.max_distance is not None for t in tours)
        price = f"for less than its penalty of {number(penalty)}"
        return f"no way was found to fit it in, {limits} and by the rules, {price}"

    def _least_cost(self, order: Order, able: np.typing.NDArray[np.bool_]) -> float:
        """A lower bound on the cost of inserting an order: detours and fixed costs, whatever the windows."""
        if not (order.pickup and order.delivery):
            return self._least_detour([(site,) for site in order.pickup or order.delivery], able, self._fixed)
        together = [(pickup, delivery) for pickup in order.pickup for delivery in order.delivery]
        ends = ([(site,) for site in sites] for sites in (order.pickup, order.delivery))
        apart = sum(self._least_detour(visits, able, self._fixed / 2) for visits in ends)
        return min(self._least_detour(together, able, self._fixed), apart)

    def _least_detour(
        self, visits: Sequence[tuple[Site, ...]], able: np.typing.NDArray[np.bool_], fixed: Matrix
    ) -> float:
        """The cost of the cheapest insertion of any of these `visits`, each of one site or of two in a row."""
        least, distances, profile = math.inf, self._distances, self._profile
        for visit in visits:
            first, last = self._index[visit[0].place], self._index[visit[-1].place]
            way = distances[profile, self._origin, first] + distances[profile, first, last]
            way += distances[profile, last, self._destination]
            usable = able & np.isfinite(way)
            costs = fixed[usable] + self._rate[usable] * (way[usable] - self._direct[usable])
            least = min(least, float(costs.min(initial=math.inf)))
        return least


def _drives(tour: Tour) -> list[tuple[str | None, str | None]]:
    return list(pairwise([tour.vehicle.start, *(call.site.place for call in tour.calls), end_of(tour.vehicle)]))


def _has_a_stop_left(tour: Tour) -> bool:
    return tour.vehicle.max_stops is None or tour.stops < tour.vehicle.max_stops


def _has_room(tour: Tour, aboard: list[Amounts], order: Order, measures: Measures) -> bool:
    """Whether the vehicle may take the order, and has room on some drive on which it could be aboard."""
    vehicle = tour.vehicle
    drives = aboard if order.pickup and order.delivery else aboard[-1:] if order.pickup else aboard[:1]
    restocks = sum(call.op == "restock" for call in tour.calls)
    if vehicle.restock and (restocks or vehicle.max_restocks != 0):
        drives = [measures.amounts(0.0)]
    load, capacity = measures.amounts(order.load), measures.limits(vehicle.capacity)
    return can_serve(vehicle, order) and any(fits(tuple(map(add, others, load)), capacity) for others in drives)
