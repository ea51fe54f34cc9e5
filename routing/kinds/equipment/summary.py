"""An equipment plan in a few lines, stop by stop, and day by day."""

from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.equipment.tours import Tours
from routing.model.itinerary import Account, Activity, Itinerary, Usage
from routing.model.plan import Plan
from scheduling.model.words import listed, number


def key_figures(problem: EquipmentProblem, plan: Plan) -> dict[str, str]:
    found = Tours(problem, plan)
    amounts = {
        "tools": listed([f"{peak} of {tool}" for tool, peak in found.peaks.items()]) or "none",
        "vehicles": str(max(found.vehicles.values(), default=0)),
        "vehicle days": str(len(found.tours)),
        "distance": number(sum(tour.distance for tour in found.tours)),
    }
    return {part.capitalize(): f"{amounts[part]}, costing {number(cost)}" for part, cost in found.costs.items()}


def accounts(problem: EquipmentProblem, plan: Plan) -> dict[str, Account]:
    return {
        tour.name: Account(tour.distance, problem.day_cost + problem.distance_cost * tour.distance, [problem.capacity])
        for tour in Tours(problem, plan).tours
    }


def itineraries(problem: EquipmentProblem, plan: Plan) -> list[Itinerary]:
    found, routes = Tours(problem, plan), []
    for tour in found.tours:
        activities = list[Activity]()
        for count, trip in enumerate(tour.trips, start=1):
            loaded, *loads = found.aboard(trip)
            op = "restock" if activities else "leave"
            activities.append(Activity(f"{tour.name} loads trip {count}", op, problem.depot, loaded))
            for call, load in zip(trip, loads, strict=True):
                activities.append(Activity(call.task, call.op, call.request.place, load, [call.request.id]))
        routes.append(Itinerary(tour.name, [*activities, Activity(f"{tour.name} returns", "end", problem.depot, 0.0)]))
    return routes


def usage(problem: EquipmentProblem, plan: Plan) -> list[Usage]:
    found, days = Tours(problem, plan), range(1, problem.days + 1)
    tools = [Usage(f"Tool {t.id}", [found.use[t.id][day] for day in days], t.available) for t in problem.tools]
    return [Usage("Vehicles", [found.vehicles[day] for day in days], None), *tools]
