"""A timed general plan in a few lines, and any plan stop by stop."""

from routing.kinds.general.journeys import Journeys
from routing.kinds.general.loads import loads
from routing.kinds.general.problem import GeneralProblem
from routing.kinds.general.queries import end_of
from routing.kinds.general.tours import Call, Tour, Tours
from routing.kinds.general.verify import drives
from routing.model.itinerary import Activity, Itinerary
from routing.model.plan import Plan
from scheduling.model.words import listed, number


def key_figures(problem: GeneralProblem, plan: Plan) -> dict[str, str]:
    tours = Tours(problem, plan).tours
    calls = [call for tour in tours for call in tour.calls]
    served = {call.order.id for call in calls if call.order}
    left_out = [order.id for order in problem.orders if order.id not in served]
    counts = [vehicle.count for vehicle in problem.vehicles]
    lines = {
        "Vehicles": str(len(tours)) + ("" if None in counts else f" of {sum(filter(None, counts))}"),
        "Orders": f"{len(served)} of {len(problem.orders)}" + f"; left out: {listed(left_out)}" * bool(left_out),
        "Distance": number(sum(count * length for _, count, length in drives(problem, tours))),
    }
    if problem.transfer_points:
        lines["Transfers"] = str(sum(call.op == "unload" for call in calls))
    if any(vehicle.restock for vehicle in problem.vehicles):
        lines["Restocks"] = str(sum(call.op == "restock" for call in calls))
    return lines


def itineraries(problem: GeneralProblem, plan: Plan) -> list[Itinerary]:
    tours, found = Tours(problem, plan).tours, []
    Journeys(problem, tours)  # which numbers the transfers
    for tour in tours:
        activities = [_activity(tour, call, aboard) for aboard, call in loads(tour)]
        activities.append(Activity(f"{tour.name} ends", "end", end_of(tour.vehicle), 0.0))
        found.append(Itinerary(tour.name, activities, tour.vehicle.id))
    return found


def _activity(tour: Tour, call: Call | None, aboard: float) -> Activity:
    if call is None:
        return Activity(f"{tour.name} leaves", "leave", tour.vehicle.start, aboard)
    orders = [call.order.id] if call.order else []
    return Activity(call.task, call.op, call.site.place, aboard, orders, departure=call.stop.departure)
