"""A two-echelon plan in a few lines, and stop by stop."""

from routing.kinds.echelon.problem import EchelonProblem
from routing.kinds.echelon.tours import Tours
from routing.model.fleet import LEVELS, TRUCK
from routing.model.itinerary import Account, Itinerary, round_trip
from routing.model.load import plain
from routing.model.network import Roads
from routing.model.plan import Plan
from scheduling.model.words import number


def key_figures(problem: EchelonProblem, plan: Plan) -> dict[str, str]:
    tours, roads, lines = Tours(problem, plan).tours, Roads(problem.network), {}
    for kind in LEVELS:
        own = [tour for tour in tours if tour.kind == kind]
        lines[f"{kind.capitalize()}s"] = f"{len(own)}, driving {number(sum(roads.length(tour.path) for tour in own))}"
    trips = [call.place for tour in tours for call in tour.calls if call.stop.op == "reload"]
    return lines | {"Trips": f"{len(trips)}, from {len(set(trips))} of {len(problem.satellites)} satellites"}


def accounts(problem: EchelonProblem, plan: Plan) -> dict[str, Account]:
    roads, found = Roads(problem.network), {}
    for tour in Tours(problem, plan).tours:
        distance = roads.length(tour.path)
        found[tour.name] = Account(distance, tour.fleet.fixed_cost + distance, [plain(tour.fleet.capacity)])
    return found


def rank(problem: EchelonProblem, plan: Plan) -> tuple[float, ...]:
    trucks = sum(route.stops[0].op == "unload" for route in plan.routes if route.stops)
    return trucks, sum(bool(route.stops) for route in plan.routes) - trucks, plan.cost or 0.0


def itineraries(problem: EchelonProblem, plan: Plan) -> list[Itinerary]:
    found = []
    for tour in Tours(problem, plan).tours:
        loaded = sum(call.load for call in tour.calls) * (tour.kind == TRUCK)
        steps = [
            (c.task, c.stop.op, c.place, c.load if c.stop.op == "reload" else -c.load, [r.id for r in c.requests])
            for c in tour.calls
        ]
        found.append(Itinerary(tour.name, round_trip(tour.name, tour.fleet.depot, loaded, steps), tour.kind))
    return found
