"""A timed general plan in a few lines, and any plan stop by stop."""

from routing.kinds.general.idle import idle_time, idle_tours
from routing.kinds.general.journeys import Journeys
from routing.kinds.general.loads import loads
from routing.kinds.general.problem import GeneralProblem, measures_of
from routing.kinds.general.queries import end_of, roads_by_type
from routing.kinds.general.tours import Call, Tour, Tours
from routing.model.costs import Driven, cost_parts, time_on_duty
from routing.model.itinerary import Account, Activity, Itinerary
from routing.model.load import Amounts
from routing.model.plan import Plan, work_of
from scheduling.model.words import listed, number


def key_figures(problem: GeneralProblem, plan: Plan) -> dict[str, str]:
    tours = Tours(problem, plan).tours
    calls = [call for tour in tours for call in tour.calls]
    served = {call.order.id for call in calls if call.order}
    left_out = {order.id: order.penalty or 0.0 for order in problem.orders if order.id not in served}
    driven = _driven(problem, plan, tours)
    counts = [vehicle.count for vehicle in problem.vehicles]
    lines = {
        "Vehicles": str(len(tours)) + ("" if None in counts else f" of {sum(filter(None, counts))}"),
        "Orders": f"{len(served)} of {len(problem.orders)}" + f"; left out: {listed(list(left_out))}" * bool(left_out),
        "Distance": number(sum(route.distance for route in driven)),
    }
    parts = cost_parts(driven, left_out.values())
    if any(parts[1:]):
        lines = {"Of which": parts.text()} | lines
    if problem.transfer_points:
        lines["Transfers"] = str(sum(call.op == "unload" for call in calls))
    if any(vehicle.restock for vehicle in problem.vehicles):
        lines["Restocks"] = str(sum(call.op == "restock" for call in calls))
    return lines


def accounts(problem: GeneralProblem, plan: Plan) -> dict[str, Account]:
    tours, measures = Tours(problem, plan).tours, measures_of(problem)
    return {
        tour.name: Account(driven.distance, sum(cost_parts([driven])), measures.limits(tour.vehicle.capacity))
        for tour, driven in zip(tours, _driven(problem, plan, tours), strict=False)
    }


def _driven(problem: GeneralProblem, plan: Plan, tours: list[Tour]) -> list[Driven]:
    """Each vehicle that drives, with stops or without."""
    roads, times = roads_by_type(problem), map(time_on_duty, filter(work_of, plan.routes))
    driven = [
        Driven(t.vehicle, roads[t.vehicle.id].length(t.path), time) for t, time in zip(tours, times, strict=False)
    ]
    for tour, count in idle_tours(problem, tours):
        own = roads[tour.vehicle.id]
        driven += [Driven(tour.vehicle, own.length(tour.path), idle_time(tour.vehicle, own) or 0.0)] * count
    return driven


def itineraries(problem: GeneralProblem, plan: Plan) -> list[Itinerary]:
    tours, measures, found = Tours(problem, plan).tours, measures_of(problem), []
    Journeys(problem, tours)  # which numbers the transfers
    for tour in tours:
        activities = [_activity(tour, call, aboard) for aboard, call in loads(tour, measures)]
        end = Activity(f"{tour.name} ends", "end", end_of(tour.vehicle), 0.0)
        activities.append(_carrying(end, measures.amounts(0.0)))
        found.append(Itinerary(tour.name, activities, tour.vehicle.id))
    return found


def _activity(tour: Tour, call: Call | None, aboard: Amounts) -> Activity:
    if call is None:
        return _carrying(Activity(f"{tour.name} leaves", "leave", tour.vehicle.start, 0.0), aboard)
    orders = [call.order.id] if call.order else []
    work = Activity(call.timed_as, call.op, call.site.place, 0.0, orders, departure=call.stop.departure)
    return _carrying(work._replace(has_setup=call.site.setup > 0), aboard)


def _carrying(activity: Activity, aboard: Amounts) -> Activity:
    return activity._replace(aboard=aboard[0], amounts=aboard if len(aboard) > 1 else ())
