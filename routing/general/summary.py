"""A timed general plan in a few lines."""

from routing.general.problem import GeneralProblem
from routing.general.tours import Tours
from routing.general.verify import drives
from routing.plan import Plan
from scheduling.words import listed, number


def facts(problem: GeneralProblem, plan: Plan) -> dict[str, str]:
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
