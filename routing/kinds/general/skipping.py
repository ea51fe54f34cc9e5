"""Why a plan leaves out an optional order."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from routing.kinds.general.loads import loads
from routing.kinds.general.problem import GeneralProblem, Order, places_named
from routing.kinds.general.queries import can_serve, end_of
from routing.kinds.general.reach import Reach
from routing.kinds.general.screening import obstacle
from routing.kinds.general.tours import Tour, Tours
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
        self._tours, self._aboard = tours, [[aboard for aboard, _ in loads(tour)] for tour in tours]
        self._index: dict[str | None, int] = {place: index for index, place in enumerate([*places, None])}
        self._distances = np.pad(Roads(problem.network).matrices(places)[0], (0, 1))
        drives = [(index, *map(self._index.get, drive)) for index, t in enumerate(tours) for drive in _drives(t)]
        self._tour, self._origin, self._destination = np.array(drives, int).reshape(-1, 3).T
        self._rate = np.array([tour.vehicle.distance_cost for tour in tours])[self._tour]
        paid = np.array([bool(tour.calls) or tour.vehicle.always_drives for tour in tours], bool)[self._tour]
        self._fixed = np.array([tour.vehicle.fixed_cost for tour in tours])[self._tour] * ~paid
        self._direct = np.where(paid, self._distances[self._origin, self._destination], 0.0)

    def reason(self, order: Order) -> str:
        able = [_has_room(tour, aboard, order) for tour, aboard in zip(self._tours, self._aboard, strict=True)]
        if not any(able):
            return f"the vehicles that could take it have no room left for its load of {number(order.load)}"
        cost, penalty = self._least_cost(order, np.array(able)[self._tour]), order.penalty or 0.0
        if penalty - TOLERANCE <= cost < math.inf:
            return f"it is not worth its penalty of {number(penalty)}: it adds at least {number(cost)} to any route"
        price = f"for less than its penalty of {number(penalty)}"
        return f"no way was found to fit it in, in time and by the rules, {price}"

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
        least, distances = math.inf, self._distances
        for visit in visits:
            first, last = self._index[visit[0].place], self._index[visit[-1].place]
            way = distances[self._origin, first] + distances[first, last] + distances[last, self._destination]
            usable = able & np.isfinite(way)
            costs = fixed[usable] + self._rate[usable] * (way[usable] - self._direct[usable])
            least = min(least, float(costs.min(initial=math.inf)))
        return least


def _drives(tour: Tour) -> list[tuple[str | None, str | None]]:
    return list(pairwise([tour.vehicle.start, *(call.site.place for call in tour.calls), end_of(tour.vehicle)]))


def _has_room(tour: Tour, aboard: list[float], order: Order) -> bool:
    """Whether the vehicle may take the order, and has room on the emptiest drive on which it could be aboard."""
    vehicle = tour.vehicle
    least = min(aboard) if order.pickup and order.delivery else aboard[-1] if order.pickup else aboard[0]
    restocks = sum(call.op == "restock" for call in tour.calls)
    if vehicle.restock and (restocks or vehicle.max_restocks != 0):
        least = 0.0
    fits = vehicle.capacity is None or least + order.load <= vehicle.capacity + TOLERANCE
    return fits and can_serve(vehicle, order)
